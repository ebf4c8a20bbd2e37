#include "despeckleLogDomain.h"

#include "despeckleBlocks.h"
#include "despeckleLinear.h"
#include "despecklePointwise.h"
#include "despeckleRangeBound.h"

namespace despeckle
{
namespace
{
class LogDomain final : public Algorithm
{
public:
  LogDomain(AlgorithmPointer inner, float offset)
    : m_Inner(std::move(inner))
    , m_Offset(offset)
  {}

  Index
  Halo() const override
  {
    Index halo = m_Inner->Halo();
    for (unsigned axis = 0; axis < 2 && m_Gain > 1; ++axis)
    {
      halo[axis] = std::max(halo[axis], RangeReach + 1);
    }
    return halo;
  }

  Index
  LargestTile() const override
  {
    return m_Inner->LargestTile();
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Plane logarithms = workspace.NewPlane(pixels.box);
    Logarithm(pixels, m_Offset, logarithms);
    m_Inner->FilterTile(logarithms, result, workspace);
    Exponential(result, m_Offset, result);
    WeightedSum({ { &result, {}, m_Gain } }, result, workspace);
    if (m_Gain > 1)
    {
      // An echo that was kept whole lost nothing, and the gain would lift it over its own peak.
      const Plane squares = workspace.NewPlane(result.box.Cells(Square).Pixels(Square));
      Fill(squares, 0);
      Copy(result, squares.Part(result.box));
      KeepWithinRange(pixels, squares, workspace);
      Copy(squares.Part(result.box), result);
    }
  }

  void
  KeepTheMean(Survey & survey)
  {
    double before = 0;
    double after = 0;
    survey.VisitTiles(Halo(), Survey::Coverage::Sample, [&](const Survey::Tile & tile, Workspace & workspace) {
      const Plane result = workspace.NewPlane(tile.tissue.box);
      FilterTile(tile.pixels, result, workspace);
      for (const Index at : Positions(result.box))
      {
        if (!std::isnan(*tile.tissue.At(at)))
        {
          before += *tile.tissue.At(at);
          after += *result.At(at);
        }
      }
    });
    m_Gain = before > 0 && after > 0 ? static_cast<float>(before / after) : 1;
  }

private:
  AlgorithmPointer m_Inner;
  float            m_Offset;
  float            m_Gain{ 1 };
};
} // namespace

Parameter
LogarithmParameter(LogarithmUse & use, const std::string & automatic)
{
  return { "logarithm",
           use,
           { "auto", "on", "off" },
           "Filters the logarithm, in which negative values count as 0. auto is " + automatic + "." };
}

AlgorithmPointer
PrepareInLogarithms(Survey & survey, const std::function<AlgorithmPointer(Survey &)> & prepare)
{
  const Survey::Range range = survey.TissueRange();
  if (range.highest <= 0 || range.highest <= range.lowest)
  {
    return nullptr;
  }
  // As published, one grey level of an 8-bit picture. An envelope's peaks can lie far above its tissue.
  const double offset =
    survey.AsPublished() ? range.highest / 255 : std::max(survey.Model().GetTypicalLevel() / 100, range.highest * 1e-6);
  Survey           logarithms = survey.InLogarithms(static_cast<float>(offset));
  AlgorithmPointer inner = prepare(logarithms);
  if (!inner)
  {
    return nullptr;
  }
  auto wrapped = std::make_unique<LogDomain>(std::move(inner), static_cast<float>(offset));
  if (!survey.AsPublished())
  {
    wrapped->KeepTheMean(survey);
  }
  return wrapped;
}
} // namespace despeckle
