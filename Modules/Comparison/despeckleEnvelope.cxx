#include "despeckleEnvelope.h"

#include "despeckleComparisonSupport.h"
#include "despeckleQuantile.h"
#include "despeckleRandom.h"

#include <numeric>
#include <stdexcept>

namespace despeckle
{
namespace
{
using Band = EnvelopeDetector::Band;

Taps
TapsOf(Coordinate radius, const std::function<double(double)> & weight)
{
  Taps taps{ {}, -radius };
  for (Coordinate k = -radius; k <= radius; ++k)
  {
    taps.weights.push_back(static_cast<float>(weight(static_cast<double>(k))));
  }
  return taps;
}

struct Lines
{
  unsigned     axis;
  double       offset;
  LineSpectrum spectrum;
};

/** A converter that gives no negative numbers has its zero in the middle. */
double
OffsetOf(const EchoSamples & samples)
{
  const PixelSpan & slice = samples.slices[samples.slices.size() / 2];
  if (IsSigned(slice.type))
  {
    return 0;
  }
  const std::vector<float> values = ToFloats(slice);
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Lines
FindLines(LineAxis given, const EchoSamples & samples)
{
  const LineAxis                 axis = given == LineAxis::Automatic ? samples.axis : given;
  const double                   offset = axis == LineAxis::Automatic ? 0 : OffsetOf(samples);
  std::array<LineCorrelation, 2> correlations;
  for (const PixelSpan & slice : samples.slices)
  {
    correlations[0].Add(slice, 0, offset);
    correlations[1].Add(slice, 1, offset);
  }
  // I and Q need have no wave, but a scan has more samples in a line than it has lines.
  const PixelSpan & first = samples.slices[0];
  const bool        seemsDown =
    first.channels == 2 ? first.box.Size(1) > first.box.Size(0) : correlations[1].Lowest() < correlations[0].Lowest();
  const unsigned chosen = (axis == LineAxis::Automatic ? seemsDown : axis == LineAxis::Y) ? 1 : 0;
  if (axis == LineAxis::Automatic && first.channels == 1 && !correlations[chosen].IsWave())
  {
    throw std::runtime_error(
      "its values do not swing about zero, so they are not RF lines; if they are, set their axis");
  }
  return { chosen, offset, correlations[chosen].Spectrum() };
}

Parameters
LineParameters(LineAxis & axis, double & dynamicRange)
{
  return { { "axis", axis, { "auto", "x", "y" }, "The axis along which a line runs. auto is the one with a wave." },
           { "dynamic_range", dynamicRange, { 10, 140 }, "dB", "From the level 0 to the level 255." } };
}
} // namespace

EnvelopeDetector::EnvelopeDetector(std::vector<Band>   bands,
                                   unsigned            axis,
                                   double              offset,
                                   double              dynamicRange,
                                   const EchoSamples & samples)
  : m_Bands(std::move(bands))
  , m_Axis(axis)
  , m_Offset(static_cast<float>(offset))
  , m_LevelsPerNeper(static_cast<float>(255 * 20 / std::log(10) / dynamicRange))
{
  // Each band counts alike, and the brightest thousandth of the picture is white.
  for (Band & band : m_Bands)
  {
    band.weight = static_cast<float>(1 / QuantileOf({ band }, samples, 0.5));
  }
  m_Black = static_cast<float>(std::log(QuantileOf(m_Bands, samples, 0.999))) - 255 / m_LevelsPerNeper;
}

Plane
EnvelopeDetector::Magnitudes(const std::vector<Band> & bands, const PixelSpan & slice, Workspace & workspace) const
{
  const Box          reached = slice.box.Grown(AlongAxis(bands[0].parts[1].Last(), m_Axis));
  const Plane        sum = workspace.NewPlane(slice.box);
  const auto         values = ToFloats(slice);
  std::vector<Plane> signal;
  for (Coordinate channel = 0; channel < slice.channels; ++channel)
  {
    const Plane & plane = signal.emplace_back(workspace.NewPlane(reached));
    for (const Index at : Positions(reached))
    {
      Index inside = at;
      inside[m_Axis] = slice.box.lower[m_Axis] + Mirror(at[m_Axis] - slice.box.lower[m_Axis], slice.box.Size(m_Axis));
      const float value = values[slice.box.Offset(inside[0], inside[1], inside[2]) * slice.channels + channel];
      *plane.At(at) = std::isfinite(value) ? value - m_Offset : 0;
    }
  }
  Fill(sum, 0);
  for (const Band & band : bands)
  {
    const Workspace::Scope scope(workspace);
    const auto             filtered = [&](std::size_t channel, std::size_t part) {
      const Plane result = workspace.NewPlane(slice.box);
      channel < signal.size() ? FilterAxis(signal[channel], band.parts[part], m_Axis, result, workspace)
                                          : Fill(result, 0);
      return result;
    };
    // The signal, times the conjugate of the filter.
    MapValues(
      sum,
      [weight = band.weight](float before, float ii, float iq, float qi, float qq) {
        const double real = ii + qq;
        const double imaginary = qi - iq;
        return before + static_cast<float>(weight * std::sqrt(real * real + imaginary * imaginary));
      },
      sum,
      filtered(0, 0),
      filtered(0, 1),
      filtered(1, 0),
      filtered(1, 1));
  }
  return sum;
}

double
EnvelopeDetector::QuantileOf(const std::vector<Band> & bands, const EchoSamples & samples, double share) const
{
  std::vector<float> magnitudes;
  for (const PixelSpan & slice : samples.slices)
  {
    Workspace   workspace;
    const Plane detected = Magnitudes(bands, slice, workspace);
    for (const Index at : Positions(detected.box))
    {
      if ((at[0] + 3 * at[1]) % 7 == 0 && std::isnormal(*detected.At(at)))
      {
        magnitudes.push_back(*detected.At(at));
      }
    }
  }
  return magnitudes.empty() ? 1 : Quantile(magnitudes, share);
}

void
EnvelopeDetector::Detect(const PixelSpan & slice, const PixelSpan & levels) const
{
  Workspace   workspace;
  const Plane result = Magnitudes(m_Bands, slice, workspace);
  Logarithm(result, Tiny, result);
  MapValues(
    result,
    [black = m_Black, scale = m_LevelsPerNeper](float neper) {
      return std::min(255.0F, std::max(0.0F, (neper - black) * scale));
    },
    result);
  for (const Index row : Rows(slice.box))
  {
    const Box line = BoxAt(row).WithAxisOf(slice.box, 0);
    CopyPixels(PixelSpan::Of(result.At(row), line), levels, line);
  }
}

Parameters
EnvelopeOptions::Describe()
{
  return LineParameters(axis, dynamicRange);
}

EnvelopeDetector
EnvelopeOptions::Prepare(const EchoSamples & samples) const
{
  const Lines lines = FindLines(axis, samples);
  if (samples.slices[0].channels == 2)
  {
    return { { { { Taps{ { 1 } }, Taps{ { 0 } } } } }, lines.axis, lines.offset, dynamicRange, samples };
  }
  // Hilbert's filter under Hann's window, long enough for the lowest frequencies of the echo.
  const double reach = std::clamp(std::round(6 / lines.spectrum.centre), 32.0, 200.0);
  const Taps   quadrature = TapsOf(
    std::lround(reach), [=](double k) { return std::fmod(k, 2) == 0 ? 0 : (1 + std::cos(Pi * k / reach)) / (Pi * k); });
  return { { { { Taps{ { 1 } }, quadrature } } }, lines.axis, lines.offset, dynamicRange, samples };
}

Parameters
FrequencyCompoundingOptions::Describe()
{
  Parameters parameters = LineParameters(axis, dynamicRange);
  parameters.insert(
    parameters.end(),
    { { "bands", bands, { 2, 8 }, "", "How many parts of the spectrum are detected apart." },
      { "centre_frequency", centreFrequency, { 0, 0.5 }, "cycles a sample", "Of the echoes. 0 measures it." },
      { "bandwidth", bandwidth, { 0, 0.5 }, "cycles a sample", "What the bands span together. 0 measures it." } });
  return parameters;
}

EnvelopeDetector
FrequencyCompoundingOptions::Prepare(const EchoSamples & samples) const
{
  const Lines  lines = FindLines(axis, samples);
  const double centre = centreFrequency > 0 ? centreFrequency : lines.spectrum.centre;
  const double widest = samples.slices[0].channels == 2 ? 0.8 : 1.2 * centre;
  const double spacing =
    std::max(bandwidth > 0 ? bandwidth : std::min(4 * lines.spectrum.deviation, widest), 0.01) / bands;
  // Gaussians in frequency, with half their spacing as their deviation.
  const double      length = 1 / (Pi * spacing);
  std::vector<Band> filters(bands);
  for (unsigned band = 0; band < bands; ++band)
  {
    const double frequency = centre + spacing * (band - (bands - 1) / 2.0);
    for (unsigned part = 0; part < 2; ++part)
    {
      filters[band].parts[part] = TapsOf(std::lround(4 * length), [=](double k) {
        return std::exp(-k * k / (2 * length * length)) * std::cos(2 * Pi * frequency * k - part * Pi / 2);
      });
    }
  }
  return { std::move(filters), lines.axis, lines.offset, dynamicRange, samples };
}
} // namespace despeckle
