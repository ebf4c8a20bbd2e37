#include "despeckleVolumeFeatures.h"

#include "despeckleBlocks.h"

#include <cmath>

namespace despeckle
{
namespace
{
/** Of the local mean and of the wider one, in cells. */
constexpr Coordinate NearReach = 1;
constexpr Coordinate WideReach = 2;

Index
BlockFor(const SpeckleModel & model)
{
  Index block{};
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    block[axis] = model.GetGrain(axis) >= 10 ? 4 : (model.GetGrain(axis) >= 4.8 ? 2 : 1);
  }
  // A tile's memory grows with the block.
  const Coordinate longest = Box{ {}, block }.Count() > 8 ? 2 : 4;
  return { std::min(block[0], longest), std::min(block[1], longest), std::min(block[2], longest) };
}

/** Smooths by 1 2 1 with taps `step` apart, and so shrinks the box by a step. */
Plane
Smooth(const Plane & source, Coordinate step, Workspace & workspace)
{
  const Plane result = workspace.NewPlane(source.box.Grown(AlongAxes(-step, 3)));
  FilterSeparably(source, Taps{ { 0.25F, 0.5F, 0.25F }, -step, step }, 3, result, workspace);
  return result;
}
} // namespace

VolumeFeatures::VolumeFeatures(const SpeckleModel &          model,
                               const std::array<double, 3> & steps,
                               const Index &                 imageSize,
                               double                        noiseScale)
  : NetworkUnits(model, 3, BlockFor(model), imageSize, noiseScale)
{
  const auto   stepOf = [&](unsigned axis) { return steps[axis] * static_cast<double>(Block()[axis]); };
  const double finest = std::min({ stepOf(0), stepOf(1), stepOf(2) });
  // The widest that it was trained on.
  constexpr double widest = 8;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    m_Steps[axis] = static_cast<std::uint8_t>(std::lround(20 * std::log2(std::min(stepOf(axis) / finest, widest))));
  }
}

Box
VolumeFeatures::Reads(const Box & cubes)
{
  return BlocksAround(cubes.Pixels(Cube), MeanCell).Grown(AlongAxes(NearReach + WideReach, 3)).Pixels(MeanCell);
}

VolumeFeatures::Planes
VolumeFeatures::Compute(const Plane & pixels, const ByteMap & inputs, Workspace & workspace) const
{
  const Plane samples = MeansOfBlocks(pixels, Reads(inputs.box), Block(), workspace);
  const Plane means =
    Smooth(MeansOfBlocks(samples, samples.box.Cells(MeanCell), MeanCell, workspace), NearReach, workspace);
  const Workspace::Scope scope(workspace);
  const Plane            widerMeans = Smooth(means, WideReach, workspace);
  const float            perLevel = 1 / Deviation();
  constexpr Coordinate   half = Channels / 2;
  for (Coordinate z = inputs.box.lower[2]; z < inputs.box.upper[2]; ++z)
  {
    const Workspace::Scope sliceScope(workspace);
    const Box              cubes = inputs.box.WithAxisOf(BoxAt({ 0, 0, z }), 2);
    const Plane            zScores = workspace.NewPlane(cubes.Pixels(Cube));
    const Plane            mean = workspace.NewPlane(cubes);
    const Plane            wider = workspace.NewPlane(cubes);
    const Plane            noise = workspace.NewPlane(cubes);
    InterpolateBlocks(means, MeanCell, zScores, workspace);
    WeightedSum({ { &samples, {}, perLevel }, { &zScores, {}, -perLevel } }, zScores, workspace);
    InterpolateBlocks(means, Cube, mean, workspace);
    InterpolateBlocks(widerMeans, Cube, wider, workspace);
    Copy(mean, noise);
    FindNoise(noise, workspace);
    for (const Index row : Rows(cubes))
    {
      const float *  corner = zScores.At(2 * row[0], 2 * row[1], 2 * z);
      std::uint8_t * bytes = inputs.At(row);
      for (Coordinate x = 0, width = cubes.Size(0); x < width; ++x, bytes += Channels, corner += 2)
      {
        const float *                     behind = corner + zScores.sliceStride;
        const float                       level = mean.At(row)[x];
        const std::array<float, half - 3> values{ corner[0],
                                                  corner[1],
                                                  corner[zScores.rowStride],
                                                  corner[zScores.rowStride + 1],
                                                  behind[0],
                                                  behind[1],
                                                  behind[zScores.rowStride],
                                                  behind[zScores.rowStride + 1],
                                                  (level - wider.At(row)[x]) * perLevel * 2,
                                                  (level - TypicalLevel()) * perLevel / 3,
                                                  2 * (noise.At(row)[x] - 1) };
        for (Coordinate k = 0; k < half - 3; ++k)
        {
          bytes[k] = InputByte(values[k]);
          bytes[half + k] = InputByte(-values[k]);
        }
        for (unsigned axis = 0; axis < 3; ++axis)
        {
          bytes[half - 3 + axis] = SpeckleSizeByte(axis);
          bytes[Channels - 3 + axis] = m_Steps[axis];
        }
      }
    }
  }
  return { samples, means };
}
} // namespace despeckle
