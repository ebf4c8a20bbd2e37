#include "despeckleSarBm3d.h"

#include "despeckleBlockGroup.h"
#include "despeckleBlocks.h"
#include "despeckleComparisonSupport.h"

namespace despeckle
{
namespace
{
constexpr Coordinate Side = BlockGroup::Side;
/** Reference blocks start at the corners of these cells, which are anchored at pixel zero. */
constexpr Index Cell{ Side / 2, Side / 2, 1 };

/** The offsets of a reference block's nearest neighbours, nearest first. It is its own first. */
struct Matches
{
  struct Match
  {
    float distance;
    Index offset;
  };
  std::array<Match, BlockGroup::Depth> best;

  void
  Offer(const Match & match)
  {
    if (match.distance >= best.back().distance)
    {
      return;
    }
    Match * place = std::upper_bound(
      best.begin(), best.end(), match, [](const Match & a, const Match & b) { return a.distance < b.distance; });
    std::move_backward(place, best.end() - 1, best.end());
    *place = match;
  }
};

struct SarBm3d
{
  Coordinate searchRadius;
  /** Keeps ratios of levels finite in black. */
  float      darkest;
  PixelNoise noise;
  BlockGroup group;

  /** From a pixel to the far side of any group that holds it. */
  Coordinate
  Reach() const
  {
    return 2 * searchRadius + Side - 1;
  }

  void
  operator()(const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    const Plane estimate = workspace.NewPlane(result.box.Grown(AlongAxes(Reach(), 2)));
    Pass(pixels, {}, estimate, workspace);
    Pass(pixels, estimate, result, workspace);
  }

  Plane
  Lifted(const Plane & levels, Workspace & workspace) const
  {
    const Plane lifted = workspace.NewPlane(levels.box);
    MapValues(
      lifted, [least = darkest](float level) { return std::max(level, 0.0F) + least; }, levels);
    return lifted;
  }

  const Matches *
  Match(const Plane & pixels, const Plane & estimate, const Box & references, Workspace & workspace) const
  {
    auto *  matches = workspace.NewArray<Matches>(references.Count());
    Matches none{};
    none.best.fill({ std::numeric_limits<float>::max(), {} });
    none.best[0].distance = std::numeric_limits<float>::lowest();
    std::fill_n(matches, references.Count(), none);
    const Workspace::Scope scope(workspace);
    const Plane            noisy = Lifted(pixels, workspace);
    const Plane            basic = estimate ? Lifted(estimate, workspace) : Plane();
    const Plane            cells = workspace.NewPlane(references.Grown({}, { 1, 1, 0 }));
    const Plane            unlike = workspace.NewPlane(cells.box.Pixels(Cell));
    for (const Index offset : OffsetsWithin(searchRadius, 2))
    {
      if (offset == Index{})
      {
        continue;
      }
      MapValues(
        unlike, [](float a, float b) { return (a * a + b * b) / (2 * a * b); }, noisy, Beside(noisy, offset));
      Logarithm(unlike, 0, unlike);
      if (basic)
      {
        MapValues(
          unlike,
          [](float sum, float a, float b) { return sum + (a - b) * (a - b) / (a * b); },
          unlike,
          basic,
          Beside(basic, offset));
      }
      SumBlocks(unlike, unlike.box, Cell, { {}, cells, {}, {} }, workspace);
      Matches * own = matches;
      for (const Index at : Positions(references))
      {
        const float * top = cells.At(at);
        (own++)->Offer({ top[0] + top[1] + top[cells.rowStride] + top[cells.rowStride + 1], offset });
      }
    }
    return matches;
  }

  /** With no estimate it is the first of the paper's two steps, and with one the second. */
  void
  Pass(const Plane & pixels, const Plane & estimate, const Plane & result, Workspace & workspace) const
  {
    const Workspace::Scope scope(workspace);
    const Box              references =
      result.box.Grown(AlongAxes(searchRadius + Side - Cell[0], 2), AlongAxes(searchRadius, 2)).Cells(Cell);
    const Matches * matches = Match(pixels, estimate, references, workspace);
    const Plane     means = workspace.NewPlane(references.Pixels(Cell).Grown({}, AlongAxes(1 - Cell[0], 2)));
    FilterSeparably(pixels, { std::vector<float>(Side, 1.0F / Side), 0 }, 2, means, workspace);
    const Plane variances = noise.VarianceAt(means, workspace);
    const Plane sums = workspace.NewPlane(result.box.Grown(AlongAxes(Reach(), 2)));
    const Plane weights = workspace.NewPlane(sums.box);
    Fill(sums, 0);
    Fill(weights, 0);
    BlockGroup::Values noisy{};
    BlockGroup::Values basic{};
    for (const Index reference : Positions(references))
    {
      const Index corner = BoxAt(reference).Pixels(Cell).lower;
      const auto  forEachRow = [&](const auto & use) {
        Coordinate start = 0;
        for (const auto & match : matches->best)
        {
          for (Coordinate y = 0; y < Side; ++y, start += Side)
          {
            use(Index{ corner[0] + match.offset[0], corner[1] + match.offset[1] + y, corner[2] }, start);
          }
        }
      };
      forEachRow([&](const Index & row, Coordinate start) {
        std::copy_n(pixels.At(row), Side, &noisy[start]);
        if (estimate)
        {
          std::copy_n(estimate.At(row), Side, &basic[start]);
        }
      });
      const float variance = *variances.At(corner);
      const float weight =
        estimate ? group.ShrinkByEstimate(noisy, basic, variance) : group.ShrinkByWavelets(noisy, variance);
      forEachRow([&](const Index & row, Coordinate start) {
        float * sum = sums.At(row);
        float * total = weights.At(row);
        for (Coordinate x = 0; x < Side; ++x)
        {
          sum[x] += weight * noisy[start + x];
          total[x] += weight;
        }
      });
      ++matches;
    }
    MapValues(result, std::divides<>(), sums, weights);
  }
};
} // namespace

Parameters
SARBM3DOptions::Describe()
{
  return { { "search_radius",
             searchRadius,
             { 2, 19 },
             "pixels",
             "Half the side of the area that is searched. The paper has 19." },
           ContrastParameter(contrast) };
}

AlgorithmPointer
SARBM3DOptions::Prepare(Survey & survey) const
{
  const SpeckleModel & model = survey.Model();
  if (!model.HasSpeckle())
  {
    return nullptr;
  }
  const double  level = std::max(model.GetTypicalLevel(), TypicalDeviation(survey));
  const SarBm3d filter{ static_cast<Coordinate>(searchRadius),
                        static_cast<float>(level / 4),
                        PixelNoise(survey, contrast),
                        BlockGroup(contrast > 0 ? std::array<double, 2>{}
                                                : std::array{ model.GetGrain(0), model.GetGrain(1) }) };
  return MakeAlgorithm(AlongAxes(2 * filter.Reach(), 2), filter);
}
} // namespace despeckle
