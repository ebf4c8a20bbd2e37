// SPDX-License-Identifier: Apache-2.0
#ifndef itkWienerDespeckleImageFilter_h
#define itkWienerDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class WienerDespeckleImageFilter
 * \brief The local Wiener filter, for noise that is the same everywhere.
 *
 * The result is \f$ m + (g - m) \max(0, 1 - \sigma_n^2 / s^2) \f$, with the mean and the variance of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT WienerDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(WienerDespeckleImageFilter);

  using Self = WienerDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(WienerDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

  /** Of the noise. The default, 0, is the speckle's at the typical level. */
  itkSetMacro(Deviation, double);
  itkGetConstMacro(Deviation, double);

protected:
  WienerDespeckleImageFilter() = default;
  ~WienerDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "wiener", { { "radius", m_Radius }, { "deviation", m_Deviation } } };
  }

private:
  unsigned int m_Radius{};
  double       m_Deviation{};
};
} // namespace itk

#endif
