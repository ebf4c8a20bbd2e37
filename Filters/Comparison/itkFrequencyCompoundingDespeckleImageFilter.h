#ifndef itkFrequencyCompoundingDespeckleImageFilter_h
#define itkFrequencyCompoundingDespeckleImageFilter_h

#include "despeckleEnvelope.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class FrequencyCompoundingDespeckleImageFilter
 * \brief Turns RF lines into a picture with less speckle, from the envelopes of several bands.
 *
 * The levels run from 0 to 255, and any strength above 0 has the same effect.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FrequencyCompoundingDespeckleImageFilter
  : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(FrequencyCompoundingDespeckleImageFilter, despeckle::FrequencyCompoundingOptions);

  /** X, Y, or by default Automatic. */
  itkDespeckleOptionMacro(Axis, axis, despeckle::LineAxis);

  /** In dB, from level 0 to level 255; 60 by default. */
  itkDespeckleOptionMacro(DynamicRange, dynamicRange, double);

  /** From 2 to 8; 3 by default. */
  itkDespeckleOptionMacro(Bands, bands, unsigned int);

  /** In cycles a sample. The default, 0, measures it. */
  itkDespeckleOptionMacro(CentreFrequency, centreFrequency, double);

  /** Of all bands together. The default, 0, measures it. */
  itkDespeckleOptionMacro(Bandwidth, bandwidth, double);
};
} // namespace itk

#endif
