#ifndef despeckleEnvelope_h
#define despeckleEnvelope_h

#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleRadioFrequency.h"

namespace despeckle
{
/** Some slices of raw echoes, from which the detection of all is set up. */
struct EchoSamples
{
  std::vector<PixelSpan> slices;
  /** Where the header says it. */
  LineAxis axis{};
};

/** Envelope detection and log compression, with one scale for all slices. Several threads may use it at once. */
class EnvelopeDetector
{
public:
  /** The real and the imaginary part of a band's filter, and what its magnitude counts for. */
  struct Band
  {
    std::array<Taps, 2> parts;
    float               weight{ 1 };
  };

  /** `offset` is the value of no echo. */
  EnvelopeDetector(std::vector<Band>   bands,
                   unsigned            axis,
                   double              offset,
                   double              dynamicRange,
                   const EchoSamples & samples);

  /** From a whole slice to levels from 0 to 255, of any type. */
  void
  Detect(const PixelSpan & slice, const PixelSpan & levels) const;

private:
  Plane
  Magnitudes(const std::vector<Band> & bands, const PixelSpan & slice, Workspace & workspace) const;
  /** Of those that are not 0. */
  double
  QuantileOf(const std::vector<Band> & bands, const EchoSamples & samples, double share) const;

  std::vector<Band> m_Bands;
  unsigned          m_Axis;
  float             m_Offset;
  float             m_LevelsPerNeper;
  float             m_Black{};
};

/** See itk::EnvelopeDespeckleImageFilter. */
struct EnvelopeOptions
{
  LineAxis axis{};
  double   dynamicRange{ 60 };

  Parameters
  Describe();
  /** Throws std::runtime_error for samples that are no echoes. */
  EnvelopeDetector
  Prepare(const EchoSamples & samples) const;
};

/** See itk::FrequencyCompoundingDespeckleImageFilter. */
struct FrequencyCompoundingOptions
{
  LineAxis axis{};
  double   dynamicRange{ 60 };
  unsigned bands{ 3 };
  double   centreFrequency{};
  double   bandwidth{};

  Parameters
  Describe();
  EnvelopeDetector
  Prepare(const EchoSamples & samples) const;
};
} // namespace despeckle

#endif
