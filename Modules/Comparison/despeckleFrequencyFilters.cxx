// Defined by their frequency response, and applied as convolutions, which stream where a Fourier transform would not.
#include "despeckleFrequencyFilters.h"

#include "despeckleComparisonSupport.h"
#include "despeckleRandom.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr double LowestCutoff = 0.004;

/** The deviation in frequency of a Gaussian with this deviation in space, and the other way round. */
double
Conjugate(double deviation)
{
  return 1 / (2 * Pi * deviation);
}

/** The inverse Fourier transform of a round response, within a disc. It sums to the response at 0. */
std::vector<Term>
KernelOf(const std::function<double(double)> & response, Coordinate radius)
{
  constexpr Coordinate steps = 160;
  const auto           frequency = [](Coordinate step) { return (static_cast<double>(step) + 0.5) / (2 * steps); };
  std::vector<std::array<double, steps>> waves(radius + 1);
  for (const auto [u, x, z] : Positions(Box::OfSize(steps, radius + 1)))
  {
    waves[x][u] = std::cos(2 * Pi * frequency(u) * static_cast<double>(x)) / steps;
  }
  std::vector<std::array<double, steps>> rows(radius + 1);
  for (const auto [u, v, z] : Positions(Box::OfSize(steps, steps)))
  {
    const double gain = response(std::hypot(frequency(u), frequency(v)));
    for (Coordinate x = 0; x <= radius; ++x)
    {
      rows[x][v] += gain * waves[x][u];
    }
  }
  std::vector<Term> terms;
  double            sum = 0;
  for (const auto [x, y, z] : OffsetsWithin(radius, 2))
  {
    if (x * x + y * y > radius * radius)
    {
      continue;
    }
    const double * row = rows[std::abs(x)].data();
    terms.push_back({ nullptr,
                      { x, y, 0 },
                      static_cast<float>(std::inner_product(row, row + steps, waves[std::abs(y)].data(), 0.0)) });
    sum += terms.back().weight;
  }
  for (Term & term : terms)
  {
    term.weight = static_cast<float>(term.weight * response(0) / sum);
  }
  return terms;
}
} // namespace

Parameters
BandpassOptions::Describe()
{
  return { { "high_cutoff",
             highCutoff,
             { 0, 0.25 },
             "cycles a pixel",
             "The deviation of the Gaussian that passes. 0 goes by the speckle size." },
           { "low_cutoff",
             lowCutoff,
             { 0, 0.25 },
             "cycles a pixel",
             "The deviation of the Gaussian that is taken away, at least 0.004. 0 is a tenth of the other." },
           { "low_gain",
             lowGain,
             { 0, 1 },
             "",
             "What is left of the lowest frequencies. At 0 only edges remain, about the typical level." } };
}

AlgorithmPointer
BandpassOptions::Prepare(Survey & survey) const
{
  if (!survey.Model().HasSpeckle())
  {
    return nullptr;
  }
  const double high = std::max(highCutoff > 0 ? highCutoff : Conjugate(SmoothingScale(survey)), LowestCutoff);
  const Taps   narrow = Taps::Gaussian(Conjugate(high));
  const Taps   wide = Taps::Gaussian(Conjugate(std::max(lowCutoff > 0 ? lowCutoff : high / 10, LowestCutoff)));
  const auto   keep = [loss = static_cast<float>(1 - lowGain),
                     level = static_cast<float>(survey.Model().GetTypicalLevel())](float passed, float low) {
    return passed - loss * (low - level);
  };
  return MakeAlgorithm(AlongAxes(std::max(narrow.Last(), wide.Last()), 2),
                       [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
                         const Plane low = workspace.NewPlane(result.box);
                         FilterSeparably(pixels, wide, 2, low, workspace);
                         FilterSeparably(pixels, narrow, 2, result, workspace);
                         MapValues(result, keep, result, low);
                       });
}

Parameters
ButterworthOptions::Describe()
{
  return { { "cutoff",
             cutoff,
             { 0, 0.5 },
             "cycles a pixel",
             "Where the gain is halfway, at least 0.02. 0 goes by the speckle size." },
           { "order", order, { 1, 4 }, "", "Higher is steeper, and rings more." },
           { "low_gain", lowGain, { 0, 4 }, "", "The gain far below the cutoff." },
           { "high_gain", highGain, { 0, 4 }, "", "The gain far above the cutoff." } };
}

AlgorithmPointer
ButterworthOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { cutoff }))
  {
    return nullptr;
  }
  const double halfway = std::max(cutoff > 0 ? cutoff : 1.1 * Conjugate(SmoothingScale(survey)), 0.02);
  // The kernel has then decayed to a thousandth.
  const Coordinate        radius = std::min(std::lround(1.1 / halfway / std::sin(Pi / 2 / order)) + 2, 128L);
  const std::vector<Term> kernel =
    KernelOf([=](double frequency) { return 1 / (1 + std::pow(frequency / halfway, 2 * order)); }, radius);
  return MakeAlgorithm(AlongAxes(radius, 2),
                       [kernel, low = static_cast<float>(lowGain), high = static_cast<float>(highGain)](
                         const Plane & pixels, const Plane & result, Workspace & workspace) {
                         auto * terms = workspace.NewArray<Term>(static_cast<Coordinate>(kernel.size()));
                         std::transform(kernel.begin(), kernel.end(), terms, [&](const Term & term) {
                           return Term{ &pixels, term.offset, term.weight };
                         });
                         WeightedSum(terms, static_cast<Coordinate>(kernel.size()), result, workspace);
                         WeightedSum({ { &result, {}, low - high }, { &pixels, {}, high } }, result, workspace);
                       });
}
} // namespace despeckle
