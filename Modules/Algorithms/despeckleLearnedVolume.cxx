#include "despeckleLearnedVolume.h"

#include "despeckleBlocks.h"
#include "despeckleGraph.h"
#include "despeckleRangeBound.h"
#include "despeckleUpsampling.h"
#include "despeckleVolumeFeatures.h"

namespace despeckle
{
namespace
{
/** In cubes. A volume is filled up to whole cells, as every crop in training was. A deeper network has larger ones. */
constexpr Index SmallestCell{ 4, 4, 4 };

/** Each corner of a cube has outputs of its own, whose small biases would show as a grid. So along each axis a sample
 * moves towards the 1 2 1 mean, by no more than `most`. */
void
EvenOutRipple(const Plane & levels, float most, Workspace & workspace)
{
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const Workspace::Scope scope(workspace);
    const Plane            steps = workspace.NewPlane(levels.box.Grown(AlongAxis(-1, axis)));
    FilterAxis(levels, { { 0.25F, -0.5F, 0.25F }, -1 }, axis, steps, workspace);
    for (const Index row : Rows(steps.box))
    {
      std::transform(
        steps.At(row), steps.At(row) + steps.box.Size(0), levels.At(row), levels.At(row), [=](float step, float level) {
          return level + std::min(most, std::max(-most, step));
        });
    }
  }
}

class LearnedVolume final : public Algorithm
{
public:
  explicit LearnedVolume(Survey & survey)
    : m_Weights(survey.GetWeights())
    , m_Network(m_Weights[Weights::Network::Volume])
    , m_Cell(std::max(SmallestCell, m_Network.CoarsestCell()))
    , m_Features(survey.Model(), survey.Steps(), survey.Image().upper, survey.NoiseScale())
    , m_Volume(CubesFor(survey.Image()).Cells(m_Cell).Pixels(m_Cell))
  {
    // How far the network reaches depends on a voxel's place in its coarsest cell.
    const Index & block = m_Features.Block();
    Box           reach;
    for (Coordinate place = 0; place < Cube[0] * m_Cell[0] * *std::max_element(block.begin(), block.end()); ++place)
    {
      const Box read = VolumeFeatures::Reads(m_Network.Reads(OutputsFor(BoxAt(AlongAxes(place, 3)))));
      reach = reach.Union(read.Pixels(block).Shifted(AlongAxes(-place, 3)));
    }
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      m_Halo[axis] = std::max(-reach.lower[axis], reach.upper[axis] - 1);
    }
  }

  Index
  Halo() const override
  {
    return m_Halo;
  }

  /** A larger one would have less halo to compute, but this takes hundreds of MB on each thread already. */
  Index
  LargestTile() const override
  {
    return { 128, 128, 128 };
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    VolumeFeatures::Planes planes;
    const ByteMap          outputs = m_Network.Run(
      m_Volume,
      [&](const ByteMap & inputs) { planes = m_Features.Compute(pixels, inputs, workspace); },
      OutputsFor(result.box).Intersection(m_Volume),
      workspace);
    const Plane levels = workspace.NewPlane(outputs.box.Pixels(Cube));
    for (Coordinate z = levels.box.lower[2]; z < levels.box.upper[2]; ++z)
    {
      const Plane slice = levels.Part(levels.box.WithAxisOf(BoxAt({ 0, 0, z }), 2));
      InterpolateBlocks(planes.means, VolumeFeatures::MeanCell, slice, workspace);
      ApplyOutputs(outputs, planes.samples, slice);
    }
    EvenOutRipple(levels, 0.04F * m_Features.Deviation(), workspace);
    KeepWithinRange(planes.samples, levels, workspace);
    UpsampleKeepingEdges(levels, planes.samples, pixels, m_Features.Block(), m_Features.Deviation(), result, workspace);
  }

private:
  Box
  CubesFor(const Box & pixels) const
  {
    return BlocksAround(pixels, m_Features.Block()).Cells(Cube);
  }

  Box
  OutputsFor(const Box & pixels) const
  {
    return CubesFor(pixels).Grown(AlongAxes(1, 3));
  }

  /** `levels` holds the local means. */
  void
  ApplyOutputs(const ByteMap & outputs, const Plane & samples, const Plane & levels) const
  {
    const float perLevel = 1 / m_Features.Deviation();
    for (const Index row : Rows(levels.box))
    {
      const std::uint8_t * bytes = outputs.At(BoxAt(row).Cells(Cube).lower) + 2 * (row[1] & 1) + 4 * (row[2] & 1);
      const float *        before = samples.At(row);
      float *              level = levels.At(row);
      for (Coordinate x = 0, width = levels.box.Size(0); x < width; ++x)
      {
        level[x] =
          m_Features.LevelOf(bytes + x / 2 * outputs.channels + x % 2, 8, level[x], (before[x] - level[x]) * perLevel);
      }
    }
  }

  Weights        m_Weights;
  const Graph &  m_Network;
  Index          m_Cell;
  VolumeFeatures m_Features;
  Box            m_Volume;
  Index          m_Halo{};
};
} // namespace

bool
SuitsVolumeNetwork(Survey & survey)
{
  // With less to learn from the other slices, the deeper network for pictures does better.
  constexpr double widestStep = 3.5;
  const double     fewestSlices = std::max(8.0, 5 * survey.Model().GetGrain(2));
  return survey.Dimensions() == 3 && static_cast<double>(survey.Image().Size(2)) >= fewestSlices &&
         survey.Steps()[2] < widestStep;
}

AlgorithmPointer
PrepareVolumeNetwork(Survey & survey)
{
  return std::make_unique<LearnedVolume>(survey);
}
} // namespace despeckle
