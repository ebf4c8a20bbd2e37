// SPDX-License-Identifier: Apache-2.0
#ifndef itkSRBFDespeckleImageFilter_h
#define itkSRBFDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class SRBFDespeckleImageFilter
 * \brief The speckle reducing bilateral filter (Balocco and others 2010). 2D.
 *
 * The weight in range is the Rayleigh density that is likeliest for the window. Its peak lies below the mean, so the
 * result is a little darker.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SRBFDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SRBFDespeckleImageFilter);

  using Self = SRBFDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(SRBFDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

protected:
  SRBFDespeckleImageFilter() = default;
  ~SRBFDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "srbf", { { "radius", m_Radius } } };
  }

private:
  unsigned int m_Radius{};
};
} // namespace itk

#endif
