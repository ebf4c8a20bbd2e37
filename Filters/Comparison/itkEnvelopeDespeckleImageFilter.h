// SPDX-License-Identifier: Apache-2.0
#ifndef itkEnvelopeDespeckleImageFilter_h
#define itkEnvelopeDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class EnvelopeDespeckleImageFilter
 * \brief Turns RF lines, or I and Q, into B-mode: envelope detection and log compression.
 *
 * The levels run from 0 to 255. It removes no speckle, and any strength above 0 has the same effect.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT EnvelopeDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(EnvelopeDespeckleImageFilter);

  using Self = EnvelopeDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(EnvelopeDespeckleImageFilter);

  using AxisEnum = despeckle::LineAxis;

  /** X, Y, or by default Automatic. */
  itkSetEnumMacro(Axis, AxisEnum);
  itkGetEnumMacro(Axis, AxisEnum);

  /** In dB, from level 0 to level 255; 60 by default. */
  itkSetMacro(DynamicRange, double);
  itkGetConstMacro(DynamicRange, double);

protected:
  EnvelopeDespeckleImageFilter() = default;
  ~EnvelopeDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "envelope", { { "axis", m_Axis }, { "dynamic_range", m_DynamicRange } } };
  }

private:
  AxisEnum m_Axis{ AxisEnum::Automatic };
  double   m_DynamicRange{ 60 };
};
} // namespace itk

#endif
