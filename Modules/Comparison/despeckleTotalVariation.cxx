#include "despeckleTotalVariation.h"

#include "despeckleComparisonSupport.h"

namespace despeckle
{
namespace
{
/** One component for each axis. In a picture the third stays 0. */
using Field = std::array<Plane, 3>;

void
SubtractDivergence(const Plane & pixels, const Field & field, unsigned dimensions, const Plane & result)
{
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    MapValues(
      result,
      [](float level, float own, float before) { return level - own + before; },
      axis == 0 ? pixels : result,
      field[axis],
      Beside(field[axis], AlongAxis(-1, axis)));
  }
}

void
Project(const Plane & levels, float weight, unsigned dimensions, const Field & field, const Plane & shrink)
{
  const float step = 1 / static_cast<float>(2 * dimensions);
  const auto  shrinkOf = [rate = step / weight](float own, float x, float y, float z) {
    return 1 / (1 + rate * std::sqrt((x - own) * (x - own) + (y - own) * (y - own) + (z - own) * (z - own)));
  };
  MapValues(shrink,
            shrinkOf,
            levels,
            Beside(levels, { 1, 0, 0 }),
            Beside(levels, { 0, 1, 0 }),
            Beside(levels, { 0, 0, dimensions == 3 ? 1 : 0 }));
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    MapValues(
      field[axis].Part(shrink.box),
      [=](float value, float own, float next, float factor) { return (value - step * (next - own)) * factor; },
      field[axis],
      levels,
      Beside(levels, AlongAxis(1, axis)),
      shrink);
  }
}
} // namespace

Parameters
TVOptions::Describe()
{
  return { { "weight",
             weight,
             { 0, 1e9 },
             "levels",
             "Of the variation against the fit, as in scikit-image. 0 goes by the measured speckle." },
           { "iterations", iterations, { 1, 500 }, "", "Of Chambolle's projection." } };
}

AlgorithmPointer
TVOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { weight }))
  {
    return nullptr;
  }
  const auto balance = static_cast<float>(
    weight > 0 ? weight : 0.9 * TypicalDeviation(survey) * SmoothingScale(survey) / survey.NoiseScale());
  const unsigned dimensions = survey.Dimensions();
  return MakeAlgorithm(AlongAxes(iterations + 1, dimensions),
                       [=, count = iterations](const Plane & pixels, const Plane & result, Workspace & workspace) {
                         Field field;
                         for (unsigned axis = 0; axis < dimensions; ++axis)
                         {
                           Fill(field[axis] = workspace.NewPlane(pixels.box), 0);
                         }
                         const Plane levels = workspace.NewPlane(pixels.box);
                         const Plane shrink = workspace.NewPlane(pixels.box);
                         for (Coordinate left = count; left > 0; --left)
                         {
                           const Box box = result.box.Grown(AlongAxes(left, dimensions));
                           SubtractDivergence(pixels, field, dimensions, levels.Part(box));
                           Project(
                             levels, balance, dimensions, field, shrink.Part(box.Grown({}, AlongAxes(-1, dimensions))));
                         }
                         SubtractDivergence(pixels, field, dimensions, result);
                       });
}
} // namespace despeckle
