// SPDX-License-Identifier: Apache-2.0
#ifndef itkSARBM3DDespeckleImageFilter_h
#define itkSARBM3DDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class SARBM3DDespeckleImageFilter
 * \brief Block matching and 3D filtering for speckle (Parrilli and others 2012). 2D.
 *
 * Groups of 16 blocks of 8 x 8 pixels are shrunk twice: by LLMMSE on undecimated wavelets, and then by a Wiener filter.
 * Unlike the original, it has Haar's wavelet, a reference block every 4 pixels, and noise coloured by the speckle size.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SARBM3DDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SARBM3DDespeckleImageFilter);

  using Self = SARBM3DDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(SARBM3DDespeckleImageFilter);

  /** From 2 to 19; 12 by default. */
  itkSetMacro(SearchRadius, unsigned int);
  itkGetConstMacro(SearchRadius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

protected:
  SARBM3DDespeckleImageFilter() = default;
  ~SARBM3DDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "sar-bm3d", { { "search_radius", m_SearchRadius }, { "contrast", m_Contrast } } };
  }

private:
  unsigned int m_SearchRadius{ 12 };
  double       m_Contrast{};
};
} // namespace itk

#endif
