#include "despeckleEnvelope.h"

#include "despeckleComparisonSupport.h"
#include "despeckleQuantile.h"
#include "despeckleRadioFrequency.h"
#include "despeckleRandom.h"

#include <stdexcept>

namespace despeckle
{
namespace
{
/** A band's echo and its quadrature, and what its magnitude counts for. */
struct Band
{
  std::array<Taps, 2> parts;
  float               weight{ 1 };
};

class Detector final : public Algorithm
{
public:
  Detector(std::vector<Band> bands, unsigned axis, double dynamicRange, Survey & survey)
    : m_Bands(std::move(bands))
    , m_Axis(axis)
  {
    // Each band counts alike, and the brightest thousandth of the picture is white.
    for (Band & band : m_Bands)
    {
      band.weight = 1 / std::max(Quantile(Sample({ band }, survey), 0.5), Tiny);
    }
    const double white = std::max(Quantile(Sample(m_Bands, survey), 0.999), Tiny);
    m_LevelsPerNeper = static_cast<float>(255 * 20 / std::log(10) / dynamicRange);
    m_Black = static_cast<float>(std::log(white)) - 255 / m_LevelsPerNeper;
  }

  Index
  Halo() const override
  {
    return AlongAxis(m_Bands[0].parts[1].Last(), m_Axis);
  }

  bool
  KeepsUnits() const override
  {
    return false;
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    Detect(m_Bands, pixels, result, workspace);
    Logarithm(result, Tiny, result);
    MapValues(
      result,
      [black = m_Black, scale = m_LevelsPerNeper](float neper) {
        return std::min(255.0F, std::max(0.0F, (neper - black) * scale));
      },
      result);
  }

private:
  void
  Detect(const std::vector<Band> & bands, const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    const std::array<Plane, 2> parts{ workspace.NewPlane(result.box), workspace.NewPlane(result.box) };
    Fill(result, 0);
    for (const Band & band : bands)
    {
      for (std::size_t k = 0; k < 2; ++k)
      {
        FilterAxis(pixels, band.parts[k], m_Axis, parts[k], workspace);
      }
      MapValues(
        result,
        [weight = band.weight](float sum, float a, float b) { return sum + weight * std::sqrt(a * a + b * b); },
        result,
        parts[0],
        parts[1]);
    }
  }

  /** Every seventh magnitude that is not 0, of which there is at least one. */
  std::vector<float>
  Sample(const std::vector<Band> & bands, Survey & survey) const
  {
    std::vector<float> magnitudes{ 0 };
    survey.VisitTiles(Halo(), Survey::Coverage::Sample, [&](const Survey::Tile & tile, Workspace & workspace) {
      const Plane detected = workspace.NewPlane(tile.tissue.box);
      Detect(bands, tile.pixels, detected, workspace);
      for (const Index at : Positions(detected.box))
      {
        if ((at[0] + 3 * at[1]) % 7 == 0 && !std::isnan(*tile.tissue.At(at)) && *detected.At(at) > 0)
        {
          magnitudes.push_back(*detected.At(at));
        }
      }
    });
    return magnitudes;
  }

  std::vector<Band> m_Bands;
  unsigned          m_Axis;
  float             m_LevelsPerNeper{};
  float             m_Black{};
};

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
  LineSpectrum spectrum;
};

Lines
FindLines(LineAxis given, Survey & survey)
{
  std::array<LineCorrelation, 2> correlations;
  survey.VisitTiles({}, Survey::Coverage::Sample, [&](const Survey::Tile & tile, Workspace &) {
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      correlations[axis].Add(tile.tissue, axis);
    }
  });
  const bool down =
    given == LineAxis::Automatic ? correlations[1].Lowest() < correlations[0].Lowest() : given == LineAxis::Y;
  const LineCorrelation & chosen = correlations[down ? 1 : 0];
  if (given == LineAxis::Automatic && !chosen.IsWave())
  {
    throw std::runtime_error(
      "its values do not swing about zero, so they are not RF lines; if they are, set their axis");
  }
  return { down ? 1U : 0U, chosen.Spectrum() };
}

Parameters
LineParameters(LineAxis & axis, double & dynamicRange)
{
  return { { "axis", axis, { "auto", "x", "y" }, "The axis along which a line runs. auto is the one with a wave." },
           { "dynamic_range", dynamicRange, { 10, 140 }, "dB", "From the level 0 to the level 255." } };
}
} // namespace

Parameters
EnvelopeOptions::Describe()
{
  return LineParameters(axis, dynamicRange);
}

AlgorithmPointer
EnvelopeOptions::Prepare(Survey & survey) const
{
  const Lines lines = FindLines(axis, survey);
  // Hilbert's filter under Hann's window, long enough for the lowest frequencies of the echo.
  const double reach = std::clamp(std::round(6 / lines.spectrum.centre), 32.0, 200.0);
  const Taps   quadrature = TapsOf(
    std::lround(reach), [=](double k) { return std::fmod(k, 2) == 0 ? 0 : (1 + std::cos(Pi * k / reach)) / (Pi * k); });
  return std::make_unique<Detector>(
    std::vector<Band>{ { { Taps{ { 1 } }, quadrature } } }, lines.axis, dynamicRange, survey);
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

AlgorithmPointer
FrequencyCompoundingOptions::Prepare(Survey & survey) const
{
  const Lines  lines = FindLines(axis, survey);
  const double centre = centreFrequency > 0 ? centreFrequency : lines.spectrum.centre;
  const double spacing =
    std::max(bandwidth > 0 ? bandwidth : std::min(4 * lines.spectrum.deviation, 1.2 * centre), 0.01) / bands;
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
  return std::make_unique<Detector>(std::move(filters), lines.axis, dynamicRange, survey);
}
} // namespace despeckle
