// SPDX-License-Identifier: Apache-2.0
#ifndef itkFrequencyCompoundingDespeckleImageFilter_h
#define itkFrequencyCompoundingDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class FrequencyCompoundingDespeckleImageFilter
 * \brief Turns RF lines, or I and Q, into B-mode with less speckle, from the envelopes of several bands.
 *
 * The levels run from 0 to 255, and any strength above 0 has the same effect.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FrequencyCompoundingDespeckleImageFilter
  : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FrequencyCompoundingDespeckleImageFilter);

  using Self = FrequencyCompoundingDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FrequencyCompoundingDespeckleImageFilter);

  using AxisEnum = despeckle::LineAxis;

  /** X, Y, or by default Automatic. */
  itkSetEnumMacro(Axis, AxisEnum);
  itkGetEnumMacro(Axis, AxisEnum);

  /** In dB, from level 0 to level 255; 60 by default. */
  itkSetMacro(DynamicRange, double);
  itkGetConstMacro(DynamicRange, double);

  /** From 2 to 8; 3 by default. */
  itkSetMacro(Bands, unsigned int);
  itkGetConstMacro(Bands, unsigned int);

  /** In cycles a sample. The default, 0, measures it. */
  itkSetMacro(CentreFrequency, double);
  itkGetConstMacro(CentreFrequency, double);

  /** Of all bands together. The default, 0, measures it. */
  itkSetMacro(Bandwidth, double);
  itkGetConstMacro(Bandwidth, double);

protected:
  FrequencyCompoundingDespeckleImageFilter() = default;
  ~FrequencyCompoundingDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "frequency-compounding",
             { { "axis", m_Axis },
               { "dynamic_range", m_DynamicRange },
               { "bands", m_Bands },
               { "centre_frequency", m_CentreFrequency },
               { "bandwidth", m_Bandwidth } } };
  }

private:
  AxisEnum     m_Axis{ AxisEnum::Automatic };
  double       m_DynamicRange{ 60 };
  unsigned int m_Bands{ 3 };
  double       m_CentreFrequency{};
  double       m_Bandwidth{};
};
} // namespace itk

#endif
