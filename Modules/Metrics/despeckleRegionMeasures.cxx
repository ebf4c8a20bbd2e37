// The measures of smoothing and contrast, which look at plain tissue and at a lesion.
#include "despeckleScoreParts.h"

namespace despeckle
{
namespace
{
/** The result first, and the input second. */
PairStatistics
StatisticsOf(const ScoreRequest & request, const Box & box)
{
  PairStatistics statistics;
  for (const Index at : Positions(box))
  {
    if (Admits(request.mask, at))
    {
      statistics.Add(request.result.At(at), (request.input ? request.input : request.result).At(at));
    }
  }
  return statistics;
}

/** The quarter of the blocks whose smoothed levels vary least. Flat ones are background. */
std::vector<Box>
HomogeneousBlocks(const ScoreRequest & request)
{
  constexpr Coordinate                side = 24;
  const GreyImage &                   guide = GuideOf(request);
  std::vector<std::pair<double, Box>> blocks;
  Workspace                           workspace;
  for (Coordinate z = 0; z < guide.size[2]; ++z)
  {
    const Workspace::Scope scope(workspace);
    const Plane            smoothed = ReadSmoothed(guide, SliceOf(guide, z), 3, workspace);
    for (const Index place : Positions(Box::OfSize(guide.size[0] / side, guide.size[1] / side)))
    {
      const Box            block = BoxAt({ place[0], place[1], z }).Pixels({ side, side, 1 });
      const PairStatistics own = StatisticsOf(request, block);
      PairStatistics       coarse;
      for (const Index at : Positions(block))
      {
        coarse.Add(*smoothed.At(at), 0);
      }
      if (own.Count() == side * side && own.Variance(1) > 0 && coarse.Mean(0) > 0)
      {
        blocks.emplace_back(std::sqrt(coarse.Variance(0)) / coarse.Mean(0), block);
      }
    }
  }
  std::stable_sort(blocks.begin(), blocks.end(), [](const auto & a, const auto & b) { return a.first < b.first; });
  std::vector<Box> homogeneous((blocks.size() + 3) / 4);
  for (std::size_t k = 0; k < homogeneous.size(); ++k)
  {
    homogeneous[k] = blocks[k].second;
  }
  return homogeneous;
}

/** One less the overlap of two histograms. */
double
Separation(const ScoreRequest & request, const std::array<Box, 2> & regions)
{
  constexpr std::size_t             bins = 100;
  std::array<std::vector<float>, 2> levels;
  std::vector<float>                all;
  for (std::size_t k = 0; k < 2; ++k)
  {
    for (const Index at : Positions(regions[k]))
    {
      if (Admits(request.mask, at) && std::isfinite(request.result.At(at)))
      {
        levels[k].push_back(request.result.At(at));
      }
    }
    if (levels[k].empty())
    {
      return NAN;
    }
    all.insert(all.end(), levels[k].begin(), levels[k].end());
  }
  const double                            lowest = *std::min_element(all.begin(), all.end());
  const double                            range = *std::max_element(all.begin(), all.end()) - lowest;
  std::array<std::array<double, 2>, bins> shares{};
  for (std::size_t k = 0; k < 2; ++k)
  {
    for (const float level : levels[k])
    {
      shares[range > 0 ? std::min(static_cast<std::size_t>((level - lowest) / range * bins), bins - 1) : 0][k] +=
        1 / static_cast<double>(levels[k].size());
    }
  }
  double separation = 1;
  for (const auto & [first, second] : shares)
  {
    separation -= std::min(first, second);
  }
  return std::max(separation, 0.0);
}
} // namespace

void
MeasureRegions(const ScoreRequest & request, Scores & scores)
{
  const auto            inEverySlice = [&](const Box & box) { return box.WithAxisOf(request.result.Bounds(), 2); };
  std::array<double, 2> squaredMeans{};
  std::array<double, 2> variances{};
  for (const Box & block :
       request.background ? std::vector{ inEverySlice(*request.background) } : HomogeneousBlocks(request))
  {
    const PairStatistics own = StatisticsOf(request, block);
    for (unsigned which = 0; which < 2; ++which)
    {
      squaredMeans[which] += std::pow(own.Mean(which), 2);
      variances[which] += own.Variance(which);
    }
  }
  scores.enl = squaredMeans[0] / variances[0];
  scores.ssi = request.input ? std::sqrt(squaredMeans[1] / variances[1] / scores.enl) : NAN;
  if (request.target)
  {
    const std::array     regions{ inEverySlice(*request.target), inEverySlice(*request.background) };
    const PairStatistics target = StatisticsOf(request, regions[0]);
    const PairStatistics background = StatisticsOf(request, regions[1]);
    scores.cnr = std::abs(target.Mean(0) - background.Mean(0)) / std::sqrt(target.Variance(0) + background.Variance(0));
    scores.gcnr = Separation(request, regions);
  }
}
} // namespace despeckle
