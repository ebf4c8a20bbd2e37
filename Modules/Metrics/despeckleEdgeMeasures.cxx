#include "despeckleBitImage.h"
#include "despeckleQuantile.h"
#include "despeckleScoreParts.h"

namespace despeckle
{
namespace
{
/** Canny's detector smooths by this much, so that speckle makes few edges. */
constexpr double     DetectorScale = 3;
constexpr Coordinate Margin = 8;

using Direction = std::array<double, 2>;

class Gradient
{
public:
  Gradient(const GreyImage & image, const Box & slice, double scale, Workspace & workspace)
    : m_Smoothed(ReadSmoothed(image, slice.Grown(AlongAxes(2, 2)), scale, workspace))
  {}

  Direction
  At(const Index & at) const
  {
    const float * own = m_Smoothed.At(at);
    return { (own[1] - own[-1]) / 2.0, (own[m_Smoothed.rowStride] - own[-m_Smoothed.rowStride]) / 2.0 };
  }
  double
  Slope(const Index & at) const
  {
    const auto [x, y] = At(at);
    return std::sqrt(x * x + y * y);
  }
  double
  Along(const Direction & normal, const Index & at) const
  {
    return At(at)[0] * normal[0] + At(at)[1] * normal[1];
  }

private:
  Plane m_Smoothed;
};

/** The mask without its rim, where the scan's own edge would count. */
BitImage
InnerArea(const GreyImage & mask, const Box & slice)
{
  const BitImage outside = BitImage::FromRows(slice.Size(0), slice.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    for (Coordinate x = 0; x < slice.Size(0); ++x)
    {
      flags[x] = Admits(mask, { x, y, slice.lower[2] }) ? 0 : 1;
    }
  });
  return ~outside.Dilated(Margin, Margin);
}

double
StrongSlope(const Gradient & gradient, const BitImage & area, const Box & slice)
{
  std::vector<double> slopes{ 0 };
  for (const Index at : Positions(slice))
  {
    if (area.Has(at[0], at[1]) && std::isfinite(gradient.Slope(at)))
    {
      slopes.push_back(gradient.Slope(at));
    }
  }
  // Speckle alone hardly ever reaches 3.5 times its median slope.
  return std::max({ Quantile(slopes, 0.9), 0.15 * Quantile(slopes, 1), 3.5 * Quantile(slopes, 0.5) });
}

/** Canny's: the ridges of the slope above half the strong one, that somewhere reach it. */
BitImage
FindEdges(const Gradient & gradient, double strongSlope, const BitImage & area, const Box & slice)
{
  BitImage weak(area.Width(), area.Height());
  BitImage strong = weak;
  for (const auto [x, y, z] : Positions(slice))
  {
    const double slope = gradient.Slope({ x, y, z });
    if (!area.Has(x, y) || !(slope > strongSlope / 2))
    {
      continue;
    }
    const auto [alongX, alongY] = gradient.At({ x, y, z });
    // The nearest of the eight neighbours.
    const Coordinate dx = std::lround(1.3 * alongX / slope);
    const Coordinate dy = std::lround(1.3 * alongY / slope);
    if (slope > gradient.Slope({ x + dx, y + dy, z }) && slope >= gradient.Slope({ x - dx, y - dy, z }))
    {
      (slope >= strongSlope ? strong : weak).Add(BitImage::Run{ y, x, x + 1 });
    }
  }
  BitImage edges(area.Width(), area.Height());
  for (const Component & part : FindComponents(weak | strong))
  {
    const auto isStrong = [&](const BitImage::Run & run) {
      Coordinate x = run.begin;
      while (x < run.end && !strong.Has(x, run.y))
      {
        ++x;
      }
      return x < run.end;
    };
    if (std::any_of(part.runs.begin(), part.runs.end(), isStrong))
    {
      part.AddTo(edges);
    }
  }
  return edges;
}

double
Merit(const BitImage & found, const BitImage & ideal)
{
  const std::vector<BitImage::Run> runs = ideal.Runs();
  double                           sum = 0;
  for (const BitImage::Run & own : found.Runs())
  {
    const auto level =
      std::partition_point(runs.begin(), runs.end(), [&](const BitImage::Run & run) { return run.y < own.y; });
    for (Coordinate x = own.begin; x < own.end; ++x)
    {
      double     nearest = HUGE_VAL;
      const auto search = [&](auto run, const auto & end) {
        for (; run != end && std::pow(run->y - own.y, 2) < nearest; ++run)
        {
          nearest =
            std::min(nearest, std::pow(run->y - own.y, 2) + std::pow(x - std::clamp(x, run->begin, run->end - 1), 2));
        }
      };
      search(level, runs.end());
      search(std::make_reverse_iterator(level), runs.rend());
      sum += 1 / (1 + nearest / 9);
    }
  }
  return sum;
}

/** The height of the rise across an edge, over its steepest slope. For a Gaussian blur that is the 10-90% width. */
double
WidthAt(const Plane & levels, const Index & at, const Direction & normal)
{
  constexpr int                     reach = 12;
  std::array<double, 2 * reach + 1> profile{};
  for (int k = -reach; k <= reach; ++k)
  {
    // Some pixels along the edge, against the speckle.
    for (int along = -2; along <= 2; ++along)
    {
      const double  x = k * normal[0] - along * normal[1];
      const double  y = k * normal[1] + along * normal[0];
      const float * top = levels.At(at[0] + std::lround(std::floor(x)), at[1] + std::lround(std::floor(y)), at[2]);
      const auto    between = [share = x - std::floor(x)](const float * row) {
        return row[0] + share * (row[1] - row[0]);
      };
      profile[k + reach] += between(top) + (y - std::floor(y)) * (between(top + levels.rowStride) - between(top));
    }
  }
  const auto rise = [&](int k) { return profile[k + 1] - profile[k]; };
  int        steepest = reach;
  for (int k = reach - 4; k < reach + 4; ++k)
  {
    steepest = rise(k) > rise(steepest) ? k : steepest;
  }
  int first = steepest;
  int last = steepest + 1;
  while (first > 0 && rise(first - 1) > 0)
  {
    --first;
  }
  while (last < 2 * reach && rise(last) > 0)
  {
    ++last;
  }
  return rise(steepest) > 0 ? (profile[last] - profile[first]) / rise(steepest) : NAN;
}
} // namespace

void
MeasureEdges(const ScoreRequest & request, Scores & scores)
{
  const GreyImage &   result = request.result;
  PairStatistics      strengths;
  PairStatistics      kept;
  std::vector<double> widths;
  double              merit = 0;
  Coordinate          edgeCount = 0;
  Workspace           workspace;
  for (Coordinate z = 0; z < result.size[2]; ++z)
  {
    const Workspace::Scope scope(workspace);
    const Box              slice = SliceOf(result, z);
    const BitImage         area = InnerArea(request.mask, slice);
    const Gradient         guide(GuideOf(request), slice, DetectorScale, workspace);
    const Gradient         own(result, slice, DetectorScale, workspace);
    const double           strongSlope = StrongSlope(guide, area, slice);
    const BitImage         edges = FindEdges(guide, strongSlope, area, slice);
    const auto             forEachEdge = [&](const auto & use) {
      for (const BitImage::Run & run : edges.Runs())
      {
        for (Index at{ run.begin, run.y, z }; at[0] < run.end; ++at[0])
        {
          use(Direction{ guide.At(at)[0] / guide.Slope(at), guide.At(at)[1] / guide.Slope(at) }, at);
        }
      }
    };
    const Plane levels = ReadMirrored(result, slice.Grown(AlongAxes(2 * Margin, 2)), workspace);
    forEachEdge([&](const Direction & normal, const Index & at) {
      if (const double width = WidthAt(levels, at, normal); std::isfinite(width) && guide.Slope(at) >= strongSlope)
      {
        widths.push_back(width);
      }
    });
    if (request.input)
    {
      const Gradient before(request.input, slice, DetectorScale, workspace);
      forEachEdge(
        [&](const Direction & normal, const Index & at) { kept.Add(own.Along(normal, at), before.Along(normal, at)); });
    }
    if (request.reference)
    {
      const Gradient fine(result, slice, 1, workspace);
      const Gradient truth(request.reference, slice, 1, workspace);
      forEachEdge([&](const Direction & normal, const Index & at) {
        strengths.Add(fine.Along(normal, at), truth.Along(normal, at));
      });
      const BitImage found = FindEdges(own, strongSlope, area, slice);
      merit += Merit(found, edges);
      edgeCount += std::max(found.Count(), edges.Count());
    }
  }
  scores.edgeWidth = widths.empty() ? NAN : Quantile(widths, 0.5);
  scores.removedStructure = 1 - kept.Mean(0) / kept.Mean(1);
  scores.edgeStrength = strengths.Mean(0) / strengths.Mean(1);
  scores.fom = merit / static_cast<double>(edgeCount);
}
} // namespace despeckle
