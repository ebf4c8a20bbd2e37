// SPDX-License-Identifier: Apache-2.0
#ifndef itkKuanDespeckleImageFilter_h
#define itkKuanDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class KuanDespeckleImageFilter
 * \brief Kuan's filter: Lee's, exact for multiplicative noise (Kuan and others 1985).
 *
 * The gain of LeeDespeckleImageFilter is divided by \f$ 1 + \sigma_n^2 / m^2 \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT KuanDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(KuanDespeckleImageFilter);

  using Self = KuanDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(KuanDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

protected:
  KuanDespeckleImageFilter() = default;
  ~KuanDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "kuan", { { "radius", m_Radius }, { "contrast", m_Contrast } } };
  }

private:
  unsigned int m_Radius{};
  double       m_Contrast{};
};
} // namespace itk

#endif
