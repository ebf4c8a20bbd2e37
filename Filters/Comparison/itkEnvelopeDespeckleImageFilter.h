#ifndef itkEnvelopeDespeckleImageFilter_h
#define itkEnvelopeDespeckleImageFilter_h

#include "despeckleEnvelope.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class EnvelopeDespeckleImageFilter
 * \brief Turns RF lines into a picture: envelope detection and log compression.
 *
 * The levels run from 0 to 255. It removes no speckle, and any strength above 0 has the same effect.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT EnvelopeDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(EnvelopeDespeckleImageFilter, despeckle::EnvelopeOptions);

  /** X, Y, or by default Automatic. */
  itkDespeckleOptionMacro(Axis, axis, despeckle::LineAxis);

  /** In dB, from level 0 to level 255; 60 by default. */
  itkDespeckleOptionMacro(DynamicRange, dynamicRange, double);
};
} // namespace itk

#endif
