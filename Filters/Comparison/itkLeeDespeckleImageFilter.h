// SPDX-License-Identifier: Apache-2.0
#ifndef itkLeeDespeckleImageFilter_h
#define itkLeeDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class LeeDespeckleImageFilter
 * \brief Lee's filter: the local mean, plus the share of the deviation that is not speckle (Lee 1980).
 *
 * The result is \f$ m + (g - m) \max(0, 1 - \sigma_n^2 / s^2) \f$, with the mean and the sample variance of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT LeeDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(LeeDespeckleImageFilter);

  using Self = LeeDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(LeeDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

protected:
  LeeDespeckleImageFilter() = default;
  ~LeeDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "lee", { { "radius", m_Radius }, { "contrast", m_Contrast } } };
  }

private:
  unsigned int m_Radius{};
  double       m_Contrast{};
};
} // namespace itk

#endif
