#include "despecklePyramid.h"

#include "despeckleClosing.h"

#include <utility>

namespace despeckle
{
Parameter
WaveletParameter(std::string & wavelet, const std::string & automatic)
{
  std::vector<std::string> choices = Wavelet::Names();
  choices.insert(choices.begin(), "auto");
  return { "wavelet", wavelet, choices, "The wavelet. auto is " + automatic + "." };
}

Parameter
LevelsParameter(unsigned & levels, const std::string & automatic)
{
  return { "levels", levels, { 0, MostLevels }, "levels", "The depth of the transform. 0 is " + automatic + "." };
}

PyramidPlan::Boxes
PyramidPlan::BoxesFor(const Box & tile) const
{
  Boxes boxes;
  boxes.results[0] = tile;
  for (unsigned level = 1; level <= levels; ++level)
  {
    boxes.results[level] = transform.CoefficientsFor(boxes.results[level - 1], level);
  }
  boxes.approximations[levels] = boxes.results[levels].Grown(AlongAxes(approximationMargin, transform.Dimensions()));
  for (unsigned level = levels; level > 0; --level)
  {
    boxes.approximations[level] = boxes.approximations[level].Union(DetailBox(boxes, level));
    boxes.approximations[level - 1] = transform.SourceOf(boxes.approximations[level], level);
  }
  return boxes;
}

Index
PyramidPlan::Halo() const
{
  // A decimated transform reaches furthest from the first and the last pixel of its coarsest cell.
  Coordinate halo = 0;
  for (Coordinate x = 0; x < 2 * StepOf(levels); ++x)
  {
    const Box read = BoxesFor(BoxAt({ x, 0, 0 })).approximations[0];
    halo = std::max({ halo, x - read.lower[0], read.upper[0] - 1 - x });
  }
  return AlongAxes(halo + (fillsNulls[0] || fillsNulls[1] ? ClosingReach : 0), transform.Dimensions());
}

Pyramid::Pyramid(const PyramidPlan & plan, const Plane & pixels, const Box & tile, Workspace & workspace)
  : m_Plan(plan)
  , m_Workspace(workspace)
  , m_Boxes(plan.BoxesFor(tile))
  , m_Approximations{ pixels }
{
  for (unsigned level = 1; level <= plan.levels; ++level)
  {
    m_Approximations[level] = workspace.NewPlane(m_Boxes.approximations[level]);
  }
  if (plan.fillsNulls[0] || plan.fillsNulls[1])
  {
    // On the way to the low band each level replaces the one before, and so stays in cache.
    m_LowBand = workspace.NewPlane(m_Boxes.approximations[plan.levels]);
    Plane source = pixels;
    for (unsigned level = 1; level <= plan.levels; ++level)
    {
      const Plane coarser = level < plan.levels ? m_Approximations[1].Part(m_Boxes.approximations[level]) : m_LowBand;
      plan.transform.Analyze(std::exchange(source, coarser), level, { coarser }, workspace);
    }
  }
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    if (plan.fillsNulls[axis])
    {
      const Plane closed = workspace.NewPlane(m_Approximations[0].box.Grown(AlongAxis(-ClosingReach, axis)));
      CloseAlong(m_Approximations[0], axis, closed);
      m_Approximations[0] = closed;
    }
  }
  for (unsigned level = 1; level <= plan.levels; ++level)
  {
    plan.transform.Analyze(m_Approximations[level - 1], level, { m_Approximations[level] }, workspace);
  }
  m_LowBand = m_LowBand ? m_LowBand : m_Approximations[plan.levels];
}

Bands
Pyramid::Details(unsigned level) const
{
  const Bands details = m_Plan.transform.NewDetails(m_Plan.DetailBox(m_Boxes, level), m_Workspace);
  m_Plan.transform.Analyze(m_Approximations[level - 1], level, details, m_Workspace);
  return details;
}
} // namespace despeckle
