#include "despeckleHalfSize.h"

#include "despeckleBlocks.h"
#include "despeckleLearned.h"
#include "despeckleResample.h"
#include "despeckleTileLoader.h"
#include "despeckleUpsampling.h"

#include <cmath>

namespace despeckle
{
namespace
{
class Enlarger final : public Algorithm
{
public:
  Enlarger(const Plane & halved, float deviation)
    : m_Halved(halved)
    , m_Deviation(deviation)
  {}

  Index
  Halo() const override
  {
    return { 3, 3, 0 };
  }

  Index
  LargestTile() const override
  {
    return { 512, 128, 1 };
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Workspace::Scope scope(workspace);
    const Box              squares = BlocksAround(result.box, Square);
    const Box              inside = squares.Intersection(m_Halved.box);
    const Plane            shrunk = workspace.NewPlane(squares);
    const Plane            filtered = workspace.NewPlane(squares);
    const Coordinate       before = inside.lower[0] - squares.lower[0];
    Halve(pixels, shrunk);
    for (const auto [left, y, z] : Rows(squares))
    {
      const float * levels = m_Halved.At(inside.lower[0], std::clamp(y, inside.lower[1], inside.upper[1] - 1), z);
      float *       row = filtered.At(left, y, z);
      // In a gap, the pixels hold the mean of the tissue nearby.
      float * end = std::transform(
        levels, levels + inside.Size(0), shrunk.At(left, y, z) + before, row + before, [](float level, float mean) {
          return std::isnan(level) ? mean : level;
        });
      std::fill_n(row, before, row[before]);
      std::fill(end, row + squares.Size(0), end[-1]);
    }
    UpsampleKeepingEdges(filtered, shrunk, pixels, Square, m_Deviation, result, workspace);
  }

private:
  Plane m_Halved;
  float m_Deviation;
};
} // namespace

bool
SuitsHalfSize(const SpeckleModel & model, const Box & image, bool didSuit)
{
  constexpr Coordinate fewestPixels = 900'000;
  return image.Count() >= fewestPixels && model.HasSpeckle() && !model.IsLinear() &&
         std::min(model.GetGrain(0), model.GetGrain(1)) >= (didSuit ? 3.0 : 3.5);
}

Survey
AtHalfSize(Survey & survey)
{
  SpeckleModel::Values values = survey.Model().GetValues();
  values.speckleSize[0] /= 2;
  values.speckleSize[1] /= 2;
  const SpeckleModel halved(values);
  // It was measured at full size, and so falls short as there.
  const double    strength = survey.NoiseScale() * ShortfallOf(survey.Model()) / ShortfallOf(halved);
  Survey::Subject subject{ survey.Image().Cells(Square), 2, true, {}, halved, strength };
  subject.weights = survey.GetWeights();
  return Survey(std::move(subject));
}

Masked
AtHalfSize(const Masked & input, const Box & image, PixelBuffer & room, const Team & team)
{
  const PixelSpan means = room.Reset(image.Cells(Square), SampleType::Float32);
  team.ForEachBand(means.box, [&](const Box & band, Workspace & workspace) {
    const Plane pixels = workspace.NewPlane(band.Pixels(Square));
    const Plane halved = workspace.NewPlane(band);
    LoadWithGaps(input, image, pixels);
    Halve(pixels, halved);
    Copy(halved, { means.At<float>(band.lower), band, band.Size(0), 0 });
  });
  return { means };
}

AlgorithmPointer
Enlarging(const Plane & halved, float deviation)
{
  return std::make_unique<Enlarger>(halved, deviation);
}
} // namespace despeckle
