#include "despeckleSpeckleDiffusion.h"

#include "despeckleComparisonSupport.h"
#include "despeckleQuantile.h"
#include "despeckleTileLoader.h"

namespace despeckle
{
namespace
{
/** SRAD and DPAD differ only in how they measure the local contrast, and in how they turn it into a conductance. */
struct Scheme
{
  unsigned dimensions;
  float    timeStep;
  /** Of DPAD's window; 0 for SRAD, which takes the nearest neighbours. */
  Coordinate radius;

  Coordinate
  Reach() const
  {
    return std::max<Coordinate>(radius, 1) + 1;
  }

  /** Over the box and the pixels after it. */
  Plane
  SquaredContrast(const Plane & levels, const Box & box, Workspace & workspace) const
  {
    const Box wider = box.Grown({}, AlongAxes(1, dimensions));
    if (radius > 0)
    {
      const LocalMoments local(levels, wider, radius, dimensions, workspace);
      MapValues(
        local.variance,
        [](float variance, float mean) { return std::min(1e9F, variance / (mean * mean + Tiny)); },
        local.variance,
        local.mean);
      return local.variance;
    }
    const Plane contrast = workspace.NewPlane(wider);
    const auto  ofNeighbours = [](float own, auto... others) {
      constexpr float count = sizeof...(others);
      const float     step = ((others - own) + ...) / count;
      return std::min(
        1e9F, ((((others - own) * (others - own)) + ...) / count - step * step) / ((own + step) * (own + step) + Tiny));
    };
    const auto along = [&](unsigned axis, Coordinate step) { return Beside(levels, AlongAxis(step, axis)); };
    if (dimensions == 2)
    {
      MapValues(contrast, ofNeighbours, levels, along(0, -1), along(0, 1), along(1, -1), along(1, 1));
    }
    else
    {
      MapValues(contrast,
                ofNeighbours,
                levels,
                along(0, -1),
                along(0, 1),
                along(1, -1),
                along(1, 1),
                along(2, -1),
                along(2, 1));
    }
    return contrast;
  }

  /** `contrast` becomes the conductance. `speckle` is the squared contrast of plain tissue. */
  void
  Step(const Plane & levels, const Plane & contrast, float speckle, const Plane & result) const
  {
    if (radius > 0)
    {
      MapValues(
        contrast,
        [=](float own) { return std::min(1.0F, (own + 1) * speckle / ((speckle + 1) * own + Tiny)); },
        contrast);
    }
    else
    {
      MapValues(
        contrast,
        [=](float own) { return std::min(1.0F, speckle * (1 + speckle) / (std::abs(own) + speckle * speckle + Tiny)); },
        contrast);
    }
    const auto flow = [rate = timeStep / static_cast<float>(2 * dimensions)](
                        float sum, float before, float own, float after, float here, float next) {
      return sum + rate * (next * (after - own) + here * (before - own));
    };
    for (unsigned axis = 0; axis < dimensions; ++axis)
    {
      MapValues(result,
                flow,
                axis == 0 ? levels : result,
                Beside(levels, AlongAxis(-1, axis)),
                levels,
                Beside(levels, AlongAxis(1, axis)),
                contrast,
                Beside(contrast, AlongAxis(1, axis)));
    }
  }
};

/** The squared contrast that four fifths of the tissue stay under, before each step. It is followed on one piece, so
 * that all tiles share it. */
std::vector<float>
FollowContrast(const Scheme & scheme, Coordinate iterations, Survey & survey)
{
  Workspace          workspace;
  std::vector<float> piece;
  std::vector<Index> tissue;
  Box                box;
  survey.VisitTiles({}, Survey::Coverage::Sample, [&](const Survey::Tile & tile, Workspace &) {
    const Box & whole = tile.tissue.box;
    const Box   middle =
      whole.Grown(AlongAxis(-std::max<Coordinate>(whole.Size(0) - (scheme.dimensions == 2 ? 192 : 32), 0) / 2, 0));
    std::vector<Index> found;
    for (const auto [x, y, z] : Positions(middle))
    {
      if (!std::isnan(*tile.tissue.At(x, y, z)))
      {
        found.push_back({ x - middle.lower[0], y - middle.lower[1], z - middle.lower[2] });
      }
    }
    if (found.size() <= tissue.size())
    {
      return;
    }
    tissue = found;
    box = Box::OfSize(middle.Size(0), middle.Size(1), middle.Size(2));
    piece.clear();
    for (const Index at : Positions(middle))
    {
      piece.push_back(*tile.pixels.At(at));
    }
  });
  std::vector<float> limits;
  for (Coordinate step = 0; step < iterations && !tissue.empty(); ++step)
  {
    const Workspace::Scope scope(workspace);
    const Plane            levels = workspace.NewPlane(box.Grown(AlongAxes(scheme.Reach(), scheme.dimensions)));
    LoadWithGaps({ PixelSpan::Of(piece.data(), box) }, box, levels);
    const Plane        contrast = scheme.SquaredContrast(levels, box, workspace);
    std::vector<float> values;
    for (std::size_t k = 0; k < tissue.size(); k += 5)
    {
      values.push_back(*contrast.At(tissue[k]));
    }
    limits.push_back(static_cast<float>(survey.NoiseScale()) * std::max(Quantile(std::move(values), 0.8), 0.0F));
    scheme.Step(levels, contrast, limits.back(), { piece.data(), box, box.Size(0), box.Size(0) * box.Size(1) });
  }
  return limits;
}

AlgorithmPointer
PrepareScheme(const Scheme & scheme, unsigned givenIterations, double contrast, Survey & survey)
{
  if (LacksSpeckle(survey, { 1.0 * givenIterations, contrast }) || scheme.timeStep <= 0)
  {
    return nullptr;
  }
  const unsigned   dimensions = scheme.dimensions;
  const Coordinate iterations =
    givenIterations > 0
      ? givenIterations
      : std::min<Coordinate>(std::llround(2 * dimensions * std::pow(SmoothingScale(survey), 2) / scheme.timeStep) + 1,
                             (dimensions == 2 ? 400 : 64) / scheme.Reach());
  std::vector<float> speckle = contrast > 0 ? std::vector<float>() : FollowContrast(scheme, iterations, survey);
  for (Coordinate step = 0; step < iterations && contrast > 0; ++step)
  {
    speckle.push_back(
      static_cast<float>(std::pow(contrast * std::exp(-static_cast<double>(step) * scheme.timeStep / 6), 2)));
  }
  return MakeAlgorithm(
    AlongAxes(iterations * scheme.Reach(), dimensions),
    [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
      const std::array<Plane, 2> rooms{ workspace.NewPlane(pixels.box), workspace.NewPlane(pixels.box) };
      Plane                      levels = pixels;
      for (std::size_t step = 0; step < speckle.size(); ++step)
      {
        const Workspace::Scope scope(workspace);
        const Plane            next = rooms[step % 2].Part(
          levels.box.Grown(AlongAxes(1 - scheme.Reach(), dimensions), AlongAxes(-scheme.Reach(), dimensions)));
        scheme.Step(levels, scheme.SquaredContrast(levels, next.box, workspace), speckle[step], next);
        levels = next;
      }
      Copy(levels, result);
    });
}

Parameters
SchemeParameters(unsigned & iterations, double & timeStep, double & contrast)
{
  return { { "iterations", iterations, { 0, 300 }, "", "0 goes by the speckle size." },
           { "time_step", timeStep, { 0, 1 }, "", "Shared among a pixel's neighbours, so that up to 1 is stable." },
           { "contrast",
             contrast,
             { 0, 10 },
             "",
             "Of plain speckle at the start, decaying as exp(-time / 6). 0 measures it at each step." } };
}
} // namespace

Parameters
SRADOptions::Describe()
{
  return SchemeParameters(iterations, timeStep, contrast);
}

AlgorithmPointer
SRADOptions::Prepare(Survey & survey) const
{
  return PrepareScheme({ survey.Dimensions(), static_cast<float>(timeStep), 0 }, iterations, contrast, survey);
}

Parameters
DPADOptions::Describe()
{
  Parameters parameters = SchemeParameters(iterations, timeStep, contrast);
  parameters.emplace_back(
    "radius", radius, Parameter::Limits{ 1, 4 }, "pixels", "Half the side of the window for the local contrast.");
  return parameters;
}

AlgorithmPointer
DPADOptions::Prepare(Survey & survey) const
{
  return PrepareScheme({ survey.Dimensions(), static_cast<float>(timeStep), static_cast<Coordinate>(radius) },
                       iterations,
                       contrast,
                       survey);
}
} // namespace despeckle
