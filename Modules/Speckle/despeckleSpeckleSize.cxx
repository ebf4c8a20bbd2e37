#include "despeckleSpeckleSize.h"

#include <cmath>
#include <limits>

namespace despeckle
{
namespace
{
// Term k is the echoes' intensity correlation to the power 2^k. The weights gather the series 1 / n^2 of a logarithm.
constexpr std::array<double, CorrelationTerms> TermWeights{ 0.61, 0.20, 0.11, 0.08 };
constexpr double                               HalfHeightWidthPerDeviation = 1.76;

constexpr std::size_t CandidateCount = 44;

double
CandidateSize(std::size_t candidate)
{
  constexpr double finest = 0.45;
  constexpr double coarsest = 42;
  return finest * std::pow(coarsest / finest, static_cast<double>(candidate) / (CandidateCount - 1));
}

using Candidates = std::array<std::size_t, 3>;

double
IdealHaarVariance(const Candidates & candidates, unsigned level, unsigned band, unsigned dimensions)
{
  static const auto responses = [] {
    std::array<std::array<AxisResponse, CandidateCount>, MostMeasuredLevels> table{};
    for (unsigned index = 0; index < MostMeasuredLevels; ++index)
    {
      const LevelFilters filters(Wavelet("haar"), index + 1);
      for (std::size_t candidate = 0; candidate < CandidateCount; ++candidate)
      {
        table[index][candidate] = filters.ResponseTo(CandidateSize(candidate));
      }
    }
    return table;
  }();
  const auto & ofLevel = responses[level - 1];
  return IdealBandVariance(
    { ofLevel[candidates[0]], ofLevel[candidates[1]], ofLevel[candidates[2]] }, band, dimensions);
}

/** The mean and variance of log(measured / ideal) over some levels. */
struct Mismatch
{
  double logScale{};
  double variance{};
};

Mismatch
Compare(const Spectrum &   measured,
        const Candidates & candidates,
        unsigned           firstLevel,
        unsigned           lastLevel,
        unsigned           dimensions)
{
  double weights = 0;
  double sum = 0;
  double squares = 0;
  for (unsigned level = firstLevel; level <= lastLevel; ++level)
  {
    // The finest levels tell more of interpolation and rounding than of the speckle.
    const double weight = level == 1 || level + 3 <= lastLevel ? 0.3 : 1;
    for (unsigned band = 1; band < BandCount(dimensions); ++band)
    {
      if (measured[level - 1][band] <= 0)
      {
        continue;
      }
      const double error = std::log(measured[level - 1][band] / IdealHaarVariance(candidates, level, band, dimensions));
      weights += weight;
      sum += weight * error;
      squares += weight * error * error;
    }
  }
  return weights > 0 ? Mismatch{ sum / weights, squares / weights - std::pow(sum / weights, 2) } : Mismatch{};
}

/** Walks downhill, trying each neighbour of the current speckle size. */
void
Refine(const Spectrum & measured, unsigned levels, unsigned dimensions, Candidates & best)
{
  double lowest = Compare(measured, best, 1, levels, dimensions).variance;
  for (Candidates start{ CandidateCount, 0, 0 }; start != best;)
  {
    start = best;
    for (const Index move : Positions(BoxAt({}).Grown(AlongAxes(1, dimensions))))
    {
      Candidates trial = start;
      for (unsigned axis = 0; axis < dimensions; ++axis)
      {
        trial[axis] = std::clamp<Coordinate>(static_cast<Coordinate>(start[axis]) + move[axis], 0, CandidateCount - 1);
      }
      const double variance = Compare(measured, trial, 1, levels, dimensions).variance;
      if (variance < lowest - 1e-9)
      {
        lowest = variance;
        best = trial;
      }
    }
  }
}

SpeckleSizeFit
FitOf(const Spectrum & measured, const Candidates & best, unsigned trustedLevels, unsigned levels, unsigned dimensions)
{
  SpeckleSizeFit fit{ {}, best, trustedLevels };
  const double   scale = std::exp(Compare(measured, best, trustedLevels, trustedLevels, dimensions).logScale);
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    fit.speckleSize[axis] = CandidateSize(best[axis]);
  }
  for (unsigned level = 1; level <= levels; ++level)
  {
    for (unsigned band = 1; band < BandCount(dimensions); ++band)
    {
      fit.predicted[level - 1][band] = scale * IdealHaarVariance(best, level, band, dimensions);
    }
  }
  return fit;
}
} // namespace

LevelFilters::LevelFilters(const Wavelet & wavelet, unsigned level)
{
  for (unsigned high = 0; high < 2; ++high)
  {
    const std::vector<float> weights = wavelet.Equivalent(level, high != 0).weights;
    for (std::size_t lag = 0; lag < weights.size(); ++lag)
    {
      double sum = 0;
      for (std::size_t k = lag; k < weights.size(); ++k)
      {
        sum += static_cast<double>(weights[k]) * weights[k - lag];
      }
      m_Autocorrelations[high].push_back(sum);
    }
  }
}

AxisResponse
LevelFilters::ResponseTo(double speckleSize) const
{
  const double deviation = speckleSize / HalfHeightWidthPerDeviation;
  AxisResponse response{};
  for (std::size_t lag = 0; lag < m_Autocorrelations[0].size() && static_cast<double>(lag) < 7 * deviation; ++lag)
  {
    double correlation = std::exp(-0.5 * std::pow(static_cast<double>(lag) / deviation, 2));
    for (std::size_t term = 0; term < CorrelationTerms; ++term, correlation *= correlation)
    {
      for (unsigned high = 0; high < 2; ++high)
      {
        response[high][term] += (lag == 0 ? 1 : 2) * m_Autocorrelations[high][lag] * correlation;
      }
    }
  }
  return response;
}

double
IdealBandVariance(const std::array<AxisResponse, 3> & axes, unsigned band, unsigned dimensions)
{
  double variance = 0;
  for (std::size_t term = 0; term < CorrelationTerms; ++term)
  {
    double product = TermWeights[term];
    for (unsigned axis = 0; axis < dimensions; ++axis)
    {
      product *= axes[axis][IsHighPass(band, axis) ? 1 : 0][term];
    }
    variance += product;
  }
  return std::max(variance, std::numeric_limits<double>::min());
}

SpeckleSizeFit
FitSpeckleSize(const Spectrum & measured, unsigned levels, unsigned dimensions)
{
  const auto wasMeasured = [&](unsigned level) {
    return *std::max_element(measured[level - 1].begin(), measured[level - 1].end()) > 0;
  };
  unsigned           trustedLevels = 0;
  Candidates         best{ CandidateCount / 3, CandidateCount / 3, CandidateCount / 3 };
  constexpr unsigned alwaysTrusted = 3;
  constexpr double   specklesPerTrustedSupport = 2.9;
  for (unsigned level = 1; level <= levels && (level == 1 || wasMeasured(level)); ++level)
  {
    trustedLevels = level;
    if (level < alwaysTrusted && wasMeasured(level + 1))
    {
      continue;
    }
    Refine(measured, level, dimensions, best);
    const double finestSize = CandidateSize(*std::min_element(best.begin(), best.begin() + dimensions));
    if (static_cast<double>(2 * StepOf(level)) >= specklesPerTrustedSupport * finestSize)
    {
      break;
    }
  }
  return FitOf(measured, best, trustedLevels, levels, dimensions);
}

SpeckleSizeFit
RefitSpeckleSize(const SpeckleSizeFit & start, const Spectrum & measured, unsigned levels, unsigned dimensions)
{
  Candidates best = start.candidates;
  Refine(measured, start.trustedLevels, dimensions, best);
  return FitOf(measured, best, start.trustedLevels, levels, dimensions);
}
} // namespace despeckle
