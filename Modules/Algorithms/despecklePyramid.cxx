#include "despecklePyramid.h"

#include "despeckleClosing.h"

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
  boxes.lowBands[levels] = boxes.approximations[levels];
  for (unsigned level = levels; level > 0; --level)
  {
    boxes.lowBands[level - 1] = transform.SourceOf(boxes.lowBands[level], level);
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
  // What the first level reads, as it comes and after each closing. The second closing replaces the first.
  const bool           isClosed = plan.fillsNulls[0] || plan.fillsNulls[1];
  const Plane          room = isClosed ? workspace.NewPlane(pixels.box) : Plane();
  std::array<Plane, 3> closed{ pixels };
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    closed[axis + 1] =
      plan.fillsNulls[axis] ? room.Reused(closed[axis].box.Grown(AlongAxis(-ClosingReach, axis))) : closed[axis];
  }
  m_Approximations[0] = closed.back();
  // On the way to the low band each level replaces the one before.
  const Plane low = isClosed ? workspace.NewPlane(m_Boxes.lowBands[1]) : Plane();
  m_LowBand = isClosed ? low.Part(m_Boxes.lowBands[plan.levels]) : m_Approximations[plan.levels];

  // A picture goes in strips, so that each step finds the last one's rows in the cache. Longer wavelets read rows
  // above.
  const bool       takesStrips = plan.transform.IsUndecimatedHaar() && plan.transform.Dimensions() == 2;
  const Coordinate rows = takesStrips ? 16 : pixels.box.Size(1);
  for (Coordinate left = pixels.box.Size(1); left > 0; left -= rows)
  {
    // Counted from the bottom of each box, a strip needs no more than the strips before it have made.
    const auto stripOf = [&](Box box) {
      box.lower[1] = std::max(box.lower[1], box.upper[1] - left);
      box.upper[1] -= std::max<Coordinate>(left - rows, 0);
      return box;
    };
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      if (const Box strip = stripOf(closed[axis + 1].box); plan.fillsNulls[axis] && !strip.Empty())
      {
        CloseAlong(closed[axis], axis, closed[axis + 1].Part(strip));
      }
    }
    for (unsigned level = 1; level <= plan.levels; ++level)
    {
      if (const Box strip = stripOf(m_Boxes.approximations[level]); !strip.Empty())
      {
        plan.transform.Analyze(m_Approximations[level - 1], level, { m_Approximations[level].Part(strip) }, workspace);
      }
      if (const Box strip = stripOf(m_Boxes.lowBands[level]); isClosed && !strip.Empty())
      {
        plan.transform.Analyze(level > 1 ? low : pixels, level, { low.Part(strip) }, workspace);
      }
    }
  }
}

Bands
Pyramid::Details(unsigned level) const
{
  const Bands details = m_Plan.transform.NewDetails(m_Plan.DetailBox(m_Boxes, level), m_Workspace);
  m_Plan.transform.Analyze(m_Approximations[level - 1], level, details, m_Workspace);
  return details;
}
} // namespace despeckle
