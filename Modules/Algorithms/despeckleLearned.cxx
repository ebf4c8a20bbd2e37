#include "despeckleLearned.h"

#include "despeckleBlocks.h"
#include "despeckleLearnedFeatures.h"
#include "despeckleNetwork.h"

#include <stdexcept>

namespace despeckle
{
namespace
{
constexpr Index Square{ 2, 2, 1 };

class Learned final : public Algorithm
{
public:
  explicit Learned(Survey & survey)
    : m_Features(survey.Model(),
                 LearnedFeatures::BlockForUse(survey.Model()),
                 survey.Image().upper,
                 survey.NoiseScale())
  {
    // How far the network reaches depends on a pixel's place in its coarsest cell.
    constexpr Coordinate longestCell = 32;
    for (Coordinate place = 0; place < longestCell; ++place)
    {
      const Box squares =
        network::InputsFor(BlocksAround(BoxAt({ place, place, 0 }), m_Features.Block()).Cells(Square));
      const Box read = squares.Pixels(Square).Grown(AlongAxes(LearnedFeatures::Margin, 2)).Pixels(m_Features.Block());
      for (unsigned axis = 0; axis < 2; ++axis)
      {
        m_Halo[axis] = std::max({ m_Halo[axis], place - read.lower[axis], read.upper[axis] - 1 - place });
      }
    }
  }

  Index
  Halo() const override
  {
    return m_Halo;
  }

  /** The arithmetic outweighs the cache, so a tile is large and its halo a small part of it. */
  Index
  LargestTile() const override
  {
    return { 704 * m_Features.Block()[0], 512 * m_Features.Block()[1], 1 };
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Index &                 block = m_Features.Block();
    const Box                     squares = BlocksAround(result.box, block).Cells(Square);
    const LearnedFeatures::Planes planes = m_Features.Compute(pixels, network::InputsFor(squares), workspace);
    const FeatureMap outputs = network::Run({ planes.inputs, LearnedFeatures::Channels }, squares, workspace);
    const Plane      samples = workspace.NewPlane(squares.Pixels(Square));
    const float      deviation = m_Features.Deviation();
    for (const auto [left, y, z] : Rows(samples.box))
    {
      const float * heights = planes.heights.At(left, y, z);
      const float * mean = planes.mean.At(left, y, z);
      const float * output = outputs.At(squares.lower[0], FloorDivide(y, 2), z) + 2 * (y & 1);
      float *       levels = samples.At(left, y, z);
      for (Coordinate x = 0, width = samples.box.Size(0); x < width; ++x)
      {
        const float passedBy =
          heights[x] - std::min(LearnedFeatures::TallestHeight, std::max(-LearnedFeatures::TallestHeight, heights[x]));
        levels[x] = mean[x] + deviation * (output[x / 2 * outputs.channels + x % 2] + passedBy);
      }
    }
    if (block[0] * block[1] == 1)
    {
      Copy(samples, result);
    }
    else
    {
      InterpolateBlocks(samples, block, result, workspace);
      RestoreSharpEdges(pixels, planes.samples, result, workspace);
    }
  }

private:
  /** Shrinking takes little from speckle that coarse, so what it takes beyond that is an edge. */
  void
  RestoreSharpEdges(const Plane & pixels, const Plane & shrunk, const Plane & result, Workspace & workspace) const
  {
    // The nulls of compressed speckle are far sharper than its peaks.
    const float brightest = 1.5F * m_Features.Deviation();
    const float darkest = -8 * m_Features.Deviation();
    const Plane blurred = workspace.NewPlane(result.box);
    InterpolateBlocks(shrunk, m_Features.Block(), blurred, workspace);
    WeightedSum({ { &pixels, {}, 1 }, { &blurred, {}, -1 } }, blurred, workspace);
    for (const Index row : Rows(result.box))
    {
      std::transform(
        result.At(row),
        result.At(row) + result.box.Size(0),
        blurred.At(row),
        result.At(row),
        [=](float level, float lost) { return level + (lost - std::min(brightest, std::max(darkest, lost))); });
    }
  }

  LearnedFeatures m_Features;
  Index           m_Halo{};
};
} // namespace

AlgorithmPointer
LearnedOptions::Prepare(Survey & survey)
{
  return survey.Model().HasSpeckle() ? std::make_unique<Learned>(survey) : nullptr;
}

std::string
LearnedOptions::ModelVersion()
{
  return network::Version();
}
} // namespace despeckle
