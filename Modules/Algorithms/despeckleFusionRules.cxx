#include "despeckleFusionRules.h"

namespace despeckle
{
namespace
{
constexpr int MagnitudeBins = 16;
constexpr int OrientationBins = 8;

/** Equations 13 to 19, read as adjoining ranges. */
Fusion
FusionFor(double score)
{
  constexpr std::array<std::pair<double, Fusion>, 6> ranges{ { { 0.955, { FusionRule::OriginalMax, 1 } },
                                                               { 0.855, { FusionRule::OriginalMin, 1 } },
                                                               { 0.755, { FusionRule::DenoisedMax, 2 } },
                                                               { 0.655, { FusionRule::DenoisedMin, 2 } },
                                                               { 0.555, { FusionRule::MinMin, 3 } },
                                                               { 0.455, { FusionRule::MinMin, 4 } } } };
  for (const auto & [lowest, fusion] : ranges)
  {
    if (score >= lowest)
    {
      return fusion;
    }
  }
  return { FusionRule::MinMin, 5 };
}

template <typename TCounts>
int
SumOfDifferences(const TCounts & first, const TCounts & second)
{
  int sum = 0;
  for (std::size_t bin = 0; bin < first.size(); ++bin)
  {
    sum += std::abs(first[bin] - second[bin]);
  }
  return sum;
}
} // namespace

Fusion::Source
Fusion::Approximation() const
{
  switch (rule)
  {
    case FusionRule::MaxMax:
    case FusionRule::MaxMin:
      return Source::Max;
    case FusionRule::MinMax:
    case FusionRule::MinMin:
      return Source::Min;
    case FusionRule::OriginalMax:
    case FusionRule::OriginalMin:
      return Source::Original;
    default:
      return Source::Denoised;
  }
}

struct FusionChooser::Histograms
{
  std::array<int, MagnitudeBins>   magnitudes;
  std::array<int, OrientationBins> orientations;
};

FusionChooser::FusionChooser(const BlockFusionOptions & options, Survey & survey)
  : m_Options(options)
  , m_Dimensions(survey.Dimensions())
  , m_Block(CellOf(options.blockSize, survey.Dimensions()))
{
  // The bins span differences of up to half the range, between the two neighbours of a pixel.
  const double range = survey.TissueRange().highest - survey.TissueRange().lowest;
  m_BinsPerLevel = range > 0 ? static_cast<float>(2 * MagnitudeBins / range) : 0;
}

FusionChooser::Histograms
FusionChooser::Measure(const Plane & pixels, const Index & block) const
{
  Histograms          histograms{};
  const Coordinate    down = pixels.rowStride;
  const Coordinate    deep = m_Dimensions > 2 ? pixels.sliceStride : 0;
  const int           width = static_cast<int>(m_Block[0]);
  std::array<int, 64> magnitudes{};
  std::array<int, 64> orientations{};
  for (const Index row : Rows(BoxAt(block).Pixels(m_Block)))
  {
    const float * levels = pixels.At(row);
    for (int x = 0; x < width; ++x)
    {
      const float alongX = (levels[x + 1] - levels[x - 1]) * m_BinsPerLevel;
      const float alongY = (levels[x + down] - levels[x - down]) * m_BinsPerLevel;
      const float alongZ = (levels[x + deep] - levels[x - deep]) * m_BinsPerLevel;
      const float square = alongX * alongX + alongY * alongY + alongZ * alongZ;
      magnitudes[x] =
        static_cast<int>(std::sqrt(std::min(static_cast<float>((MagnitudeBins - 1) * (MagnitudeBins - 1)), square)));
      // The octant of the gradient in the slice.
      orientations[x] = (alongX < 0 ? 4 : 0) + (alongY < 0 ? 2 : 0) + (std::abs(alongX) < std::abs(alongY) ? 1 : 0);
    }
    for (int x = 0; x < width; ++x)
    {
      ++histograms.magnitudes[magnitudes[x]];
      ++histograms.orientations[orientations[x]];
    }
  }
  return histograms;
}

const Fusion *
FusionChooser::Choose(const Plane & pixels, const Box & blocks, Workspace & workspace) const
{
  auto *     fusions = workspace.NewArray<Fusion>(blocks.Count());
  const bool adaptive = m_Options.fusionRule == FusionRule::Adaptive;
  if (m_Options.fusionRule == FusionRule::None || (!adaptive && m_Options.fusionLevel > 0))
  {
    std::fill_n(fusions, blocks.Count(), Fusion{ m_Options.fusionRule, m_Options.fusionLevel });
    return fusions;
  }
  const Workspace::Scope scope(workspace);
  const Index            one = AlongAxes(1, m_Dimensions);
  const Box              around = blocks.Grown(one);
  auto *                 histograms = workspace.NewArray<Histograms>(around.Count());
  const auto             histogramsOf = [&](const Index & block) -> Histograms & {
    return histograms[around.Offset(block[0], block[1], block[2])];
  };
  for (const Index block : Positions(around))
  {
    histogramsOf(block) = Measure(pixels, block);
  }
  for (const Index block : Positions(blocks))
  {
    // An edge need only show against one neighbour. Its two scores, each from 0 to 1, are averaged.
    const Histograms & own = histogramsOf(block);
    int                largest = 0;
    for (const Index neighbour : Positions(BoxAt(block).Grown(one)))
    {
      const Histograms & other = histogramsOf(neighbour);
      largest = std::max(largest,
                         SumOfDifferences(own.magnitudes, other.magnitudes) +
                           SumOfDifferences(own.orientations, other.orientations));
    }
    const Fusion chosen = FusionFor(largest / (4.0 * static_cast<double>(Box{ {}, m_Block }.Count())));
    fusions[blocks.Offset(block[0], block[1], block[2])] = { adaptive ? chosen.rule : m_Options.fusionRule,
                                                             m_Options.fusionLevel > 0 ? m_Options.fusionLevel
                                                                                       : chosen.level };
  }
  return fusions;
}
} // namespace despeckle
