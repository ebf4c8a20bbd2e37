#include "despeckleNaturalLook.h"

#include "despeckleBandNoise.h"
#include "despeckleQuantile.h"

#include <cmath>

namespace despeckle
{
namespace
{
/** Finds the echoes that stand out from the tissue around them by more than its speckle ever does. */
class EchoFinder
{
public:
  explicit EchoFinder(Survey & survey)
    : m_Dimensions(survey.Dimensions())
    , m_ByPosition(ApproximationVariance(survey.Model(), 0, survey.Image().upper))
    , m_ByGrey(TabulateGreyCurve(survey.Model(), -1))
  {
    for (float & value : m_ByPosition.values)
    {
      value = 1 / std::sqrt(value);
    }
    for (unsigned axis = 0; axis < m_Dimensions; ++axis)
    {
      const double     speckleSize = std::min(survey.Model().GetGrain(axis), 16.0);
      const Coordinate radius = std::lround(m_Dimensions == 2 ? 1.5 * speckleSize + 4 : speckleSize + 1);
      const Coordinate step = CeilDivide(radius, 7);
      m_Means[axis] = Taps::Mean(radius / step, step);
      m_Away[axis] = radius + std::lround(speckleSize) + (m_Dimensions == 2 ? 4 : 1);
      m_Spreads[axis] = Taps::Mean(std::lround(0.25 * speckleSize + 0.6));
      m_Reach[axis] = m_Away[axis] + m_Means[axis].Last();
      m_Spread[axis] = 2 * m_Spreads[axis].Last();
    }
    m_Highest = HighestSpeckle(survey);
  }

  Index
  Halo() const
  {
    return Box{ {}, m_Reach }.Shifted(m_Spread).upper;
  }

  /** 0 in speckle, and 1 or more in such an echo and on its flanks. */
  void
  Find(const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    const Workspace::Scope scope(workspace);
    const Plane            peaks = workspace.NewPlane(result.box.Grown(m_Spread));
    MeasureZScores(pixels, peaks, workspace);
    const float lowest = 0.8F * m_Highest;
    const float slope = 1 / (m_Highest - lowest);
    // Spreading dilutes a peak of few pixels by about this much.
    constexpr float gain = 4;
    for (const Index row : Rows(peaks.box))
    {
      std::transform(peaks.At(row), peaks.At(row) + peaks.box.Size(0), peaks.At(row), [=](float zScore) {
        return gain * std::min(1.0F, std::max(0.0F, (zScore - lowest) * slope));
      });
    }
    const Plane spread = workspace.NewPlane(result.box.Grown({ m_Spread[0] / 2, m_Spread[1] / 2, m_Spread[2] / 2 }));
    Filter(peaks, m_Spreads, spread, workspace);
    Filter(spread, m_Spreads, result, workspace);
  }

private:
  void
  Filter(const Plane & source, const std::array<Taps, 3> & taps, const Plane & result, Workspace & workspace) const
  {
    FilterSeparably(source, { taps.data(), &taps[1], &taps[2] }, m_Dimensions, result, workspace);
  }

  /** In deviations over the brightest of the tissue on each side, so that the bright side of an edge scores zero. */
  void
  MeasureZScores(const Plane & pixels, const Plane & zScores, Workspace & workspace) const
  {
    const Workspace::Scope scope(workspace);
    const Plane            means = workspace.NewPlane(zScores.box.Grown(m_Away));
    Filter(pixels, m_Means, means, workspace);
    const Plane around = workspace.NewPlane(zScores.box);
    Fill(around, std::numeric_limits<float>::lowest());
    for (unsigned side = 0; side < 2 * m_Dimensions; ++side)
    {
      const Plane beside = means.Moved(AlongAxis(side % 2 == 0 ? m_Away[side / 2] : -m_Away[side / 2], side / 2));
      for (const Index row : Rows(around.box))
      {
        std::transform(
          around.At(row), around.At(row) + around.box.Size(0), beside.At(row), around.At(row), [](float a, float b) {
            return std::max(a, b);
          });
      }
    }
    WeightedSum({ { &pixels, {}, 1 }, { &around, {}, -1 } }, zScores, workspace);
    LookUp(m_ByGrey, around, around);
    MultiplyByField(m_ByPosition, around, around, workspace);
    Multiply(zScores, around, zScores);
  }

  /** The z-score that about one pixel in a thousand of speckle reaches. It is 2 deviations after a logarithm, 3 after
   * compounding and 4 in an envelope, so it is drawn out from z-scores that are too common to be findings. */
  float
  HighestSpeckle(Survey & survey) const
  {
    std::vector<float> found;
    survey.VisitTiles(m_Reach, Survey::Coverage::Sample, [&](const Survey::Tile & tile, Workspace & workspace) {
      const Plane zScores = workspace.NewPlane(tile.tissue.box);
      MeasureZScores(tile.pixels, zScores, workspace);
      for (const Index row : Rows(zScores.box))
      {
        constexpr Coordinate sparseness = 7;
        for (Coordinate x = row[1] % sparseness; x < zScores.box.Size(0); x += sparseness)
        {
          if (std::isfinite(tile.tissue.At(row)[x] + zScores.At(row)[x]))
          {
            found.push_back(zScores.At(row)[x]);
          }
        }
      }
    });
    const float often = found.empty() ? 0 : Quantile(found, 0.7);
    const float seldom = found.empty() ? 0 : Quantile(found, 0.93);

    return std::clamp(seldom + 1.5F * (seldom - often), 1.5F, 4.0F);
  }

  unsigned            m_Dimensions;
  ZoneField           m_ByPosition;
  GreyTable           m_ByGrey;
  std::array<Taps, 3> m_Means;
  std::array<Taps, 3> m_Spreads;
  Index               m_Away{};
  Index               m_Reach{};
  Index               m_Spread{};
  float               m_Highest{};
};

class NaturalLook final : public Algorithm
{
public:
  explicit NaturalLook(Survey & survey)
    : m_Echoes(survey)
  {}

  Index
  Halo() const override
  {
    return m_Echoes.Halo();
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    constexpr float texture = 0.28F;
    const Plane     echoes = workspace.NewPlane(result.box);
    m_Echoes.Find(pixels, echoes, workspace);
    for (const Index row : Rows(result.box))
    {
      const float * before = pixels.At(row);
      const float * echo = echoes.At(row);
      float *       after = result.At(row);
      for (Coordinate x = 0, width = result.box.Size(0); x < width; ++x)
      {
        const float removed = before[x] - after[x];
        after[x] += texture * removed + (1 - texture) * std::min(1.0F, echo[x]) * std::max(0.0F, removed);
      }
    }
  }

private:
  EchoFinder m_Echoes;
};
} // namespace

AlgorithmPointer
NaturalRetouch(Survey & survey)
{
  return std::make_unique<NaturalLook>(survey);
}
} // namespace despeckle
