// SPDX-License-Identifier: Apache-2.0
#ifndef itkButterworthDespeckleImageFilter_h
#define itkButterworthDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class ButterworthDespeckleImageFilter
 * \brief Butterworth's low-pass filter, with a gain for each side of the cutoff. 2D.
 *
 * The gain is \f$ h + (l - h) / (1 + (D / D_0)^{2 n}) \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT ButterworthDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ButterworthDespeckleImageFilter);

  using Self = ButterworthDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(ButterworthDespeckleImageFilter);

  /** D0, in cycles a pixel. The default, 0, goes by the speckle size. */
  itkSetMacro(Cutoff, double);
  itkGetConstMacro(Cutoff, double);

  /** n, from 1 to 4; 2 by default. */
  itkSetMacro(Order, unsigned int);
  itkGetConstMacro(Order, unsigned int);

  /** l; 1 by default. */
  itkSetMacro(LowGain, double);
  itkGetConstMacro(LowGain, double);

  /** h; 0 by default. */
  itkSetMacro(HighGain, double);
  itkGetConstMacro(HighGain, double);

protected:
  ButterworthDespeckleImageFilter() = default;
  ~ButterworthDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "butterworth",
             { { "cutoff", m_Cutoff }, { "order", m_Order }, { "low_gain", m_LowGain }, { "high_gain", m_HighGain } } };
  }

private:
  double       m_Cutoff{};
  unsigned int m_Order{ 2 };
  double       m_LowGain{ 1 };
  double       m_HighGain{};
};
} // namespace itk

#endif
