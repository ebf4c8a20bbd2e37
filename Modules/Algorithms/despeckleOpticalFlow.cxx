#include "despeckleOpticalFlow.h"

#include "despeckleAgreement.h"
#include "despeckleGappedPlanes.h"
#include "despeckleResample.h"

#include <functional>

namespace despeckle
{
namespace
{
/** The square of a slope, in deviations a cell, that pulls as hard as the motion around. */
constexpr float Stiffness = 0.2F;
} // namespace

Scales
ScalesOf(const Plane & halved, Workspace & workspace)
{
  Scales scales{ Halved(halved, workspace) };
  for (std::size_t k = 1; k < scales.size(); ++k)
  {
    scales[k] = Halved(scales[k - 1], workspace);
    const Workspace::Scope scope(workspace);
    Copy(MeanAround(scales[k], 1, workspace), scales[k]);
  }
  return scales;
}

Displacement
Doubled(const Displacement & displacement, Workspace & workspace)
{
  return { Doubled(displacement[0], 2, workspace), Doubled(displacement[1], 2, workspace) };
}

OpticalFlow::OpticalFlow(const Scales &    own,
                         const GreyTable & precisions,
                         Coordinate        windowRadius,
                         Workspace &       workspace)
  : m_Radius(windowRadius)
{
  for (std::size_t k = 0; k < own.size(); ++k)
  {
    Scale & scale = m_Scales[k];
    scale.levels = own[k];
    scale.precision = workspace.NewPlane(own[k].box);
    LookUp(precisions, own[k], scale.precision);
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      const auto slope = [](float precision, float next, float before) {
        return OrZero(precision * (next - before) / 2);
      };
      scale.slopes[axis] =
        Mapped(workspace, slope, scale.precision, own[k].Moved(AlongAxis(-1, axis)), own[k].Moved(AlongAxis(1, axis)));
    }
    const auto moment = [&](unsigned first, unsigned second) {
      const auto product = [added = first == second ? Stiffness : 0](float a, float b) { return a * b + added; };
      return Blurred(
        Halved(Mapped(workspace, product, scale.slopes[first], scale.slopes[second]), workspace), m_Radius, workspace);
    };
    const Plane across = moment(0, 0);
    const Plane down = moment(1, 1);
    const Plane cross = moment(0, 1);
    // Rounding could take the determinant of one straight, very sharp edge to zero.
    const Plane determinant = Mapped(
      workspace, [](float a, float b, float c) { return std::max(a * b - c * c, 1e-4F * a * b); }, across, down, cross);
    scale.inverseDiagonal = { Mapped(workspace, std::divides<>(), down, determinant),
                              Mapped(workspace, std::divides<>(), across, determinant) };
    scale.inverseCross = Mapped(workspace, std::divides<>(), cross, determinant);
  }
}

Displacement
OpticalFlow::Improve(const Scale & scale, const Plane & other, const Displacement & start, Workspace & workspace) const
{
  const Displacement     result{ workspace.NewPlane(start[0].box), workspace.NewPlane(start[0].box) };
  const Workspace::Scope scope(workspace);
  const Displacement     fine = Doubled(start, workspace);
  const Plane            moved = workspace.NewPlane(scale.levels.box);
  Warp(other, fine[0], fine[1], moved);
  std::array<Plane, 2> pulls{ workspace.NewPlane(moved.box), workspace.NewPlane(moved.box) };
  FindPulls(scale.levels, moved, scale.precision, scale.slopes, fine, Stiffness, pulls);
  for (Plane & pull : pulls)
  {
    pull = Blurred(Halved(pull, workspace), m_Radius, workspace);
  }
  const auto solve = [](float diagonal, float pull, float cross, float crossPull) {
    return (diagonal * pull - cross * crossPull) / 2;
  };
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    Copy(Mapped(workspace, solve, scale.inverseDiagonal[axis], pulls[axis], scale.inverseCross, pulls[1 - axis]),
         result[axis]);
  }
  return result;
}

Displacement
OpticalFlow::Find(const Scales & other, const Displacement & guess, Workspace & workspace) const
{
  const std::size_t top = m_Scales.size() - (guess[0] ? 2 : 1);
  Displacement      found = guess;
  for (Plane & part : found)
  {
    for (std::size_t k = 0; k < top && guess[0]; ++k)
    {
      part = Mapped(
        workspace, [](float step) { return step / 2; }, Halved(part, workspace));
    }
    part = guess[0] ? part : Filled(m_Scales.back().inverseCross.box, 0, workspace);
  }
  for (std::size_t k = top; k > 0; --k)
  {
    found = Doubled(Improve(m_Scales[k], other[k], found, workspace), workspace);
  }
  return Improve(m_Scales[0], other[0], Improve(m_Scales[0], other[0], found, workspace), workspace);
}
} // namespace despeckle
