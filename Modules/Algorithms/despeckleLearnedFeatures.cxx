#include "despeckleLearnedFeatures.h"

#include "despeckleBlocks.h"

namespace despeckle
{
namespace
{
/** Smooths by 1 2 1 with taps `step` apart, and so shrinks the box by a step. The result starts where `room` does,
 * which may be the source. */
Plane
Smooth(const Plane & source, Coordinate step, const Plane & room, Workspace & workspace)
{
  const Plane result = room.Reused(source.box.Grown(AlongAxes(-step, 2)));
  FilterSeparably(source, Taps{ { 0.25F, 0.5F, 0.25F }, -step, step }, 2, result, workspace);
  return result;
}

/** The top left sample of each square. */
Plane
Corners(const Plane & samples, const Box & squares, Workspace & workspace)
{
  const Plane corners = workspace.NewPlane(squares);
  for (const auto [left, y, z] : Rows(squares))
  {
    const float * from = samples.At(2 * left, 2 * y, z);
    float *       to = corners.At(left, y, z);
    for (Coordinate x = 0, width = squares.Size(0); x < width; ++x)
    {
      to[x] = from[2 * x];
    }
  }
  return corners;
}

void
Interleave(const std::uint8_t * __restrict channels, Coordinate width, std::uint8_t * __restrict pixels)
{
  for (Coordinate x = 0; x < width; ++x)
  {
    for (Coordinate k = 0; k < LearnedFeatures::Channels; ++k)
    {
      pixels[x * LearnedFeatures::Channels + k] = channels[k * width + x];
    }
  }
}

// The speckle sizes, in pixels, from which an axis is shrunk by 2 and by 4.
constexpr double HalvedFromSize = 8;
constexpr double QuarteredFromSize = 17;

/** `halvedAlong` takes HalvedFromSize's place where the other axis is quartered. */
Index
BlockFor(const SpeckleModel & model, double halvedAlong)
{
  // Where the texture is uneven, the size that was measured is partly the anatomy's, which shrinking would blur.
  const double trust = std::clamp(2 * model.GetHomogeneity(), 0.5, 1.0);
  Index        block{ 1, 1, 1 };
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    const double speckleSize = trust * model.GetGrain(axis);
    block[axis] =
      speckleSize >= (trust * model.GetGrain(1 - axis) >= QuarteredFromSize ? halvedAlong : HalvedFromSize) ? 2 : 1;
    block[axis] = speckleSize >= QuarteredFromSize ? 4 : block[axis];
  }
  // Slanted lines would turn into stairs in longer blocks.
  return { std::min(block[0], 2 * block[1]), std::min(block[1], 2 * block[0]), 1 };
}
} // namespace

Index
LearnedFeatures::BlockForUse(const SpeckleModel & model)
{
  return BlockFor(model, 3.5);
}

Index
LearnedFeatures::BlockForTraining(const SpeckleModel & model)
{
  return BlockFor(model, HalvedFromSize);
}

LearnedFeatures::LearnedFeatures(const SpeckleModel & model,
                                 const Index &        block,
                                 const Index &        imageSize,
                                 double               noiseScale)
  : NetworkUnits(model, 2, block, imageSize, noiseScale)
  , m_Homogeneity(InputByte(static_cast<float>(2 * model.GetHomogeneity())))
{}

LearnedFeatures::Planes
LearnedFeatures::Compute(const Plane & pixels, const ByteMap & inputs, Workspace & workspace) const
{
  const Box & squares = inputs.box;
  const Box   box = squares.Pixels(Square);
  const Plane samples = MeansOfBlocks(pixels, box.Grown(AlongAxes(Margin, 2)), Block(), workspace);
  // Each smoothing replaces the one before, and so stays in cache.
  Plane                  mean = workspace.NewPlane(samples.box);
  const Workspace::Scope scope(workspace);
  mean = Smooth(samples, 1, mean, workspace);
  mean = Smooth(mean, 2, mean, workspace);
  mean = Smooth(mean, 4, mean, workspace);
  const Plane noise = Corners(mean, squares, workspace);
  mean = Smooth(mean, 8, mean, workspace);
  const Plane corners = Corners(mean, squares.Grown(AlongAxes(8, 2)), workspace);
  const Plane wider = Smooth(corners, 8, corners, workspace);
  const float perLevel = 1 / Deviation();
  FindNoise(noise, workspace);
  constexpr Coordinate half = Channels / 2;
  const Coordinate     width = squares.Size(0);
  const float          typical = TypicalLevel();
  // A row of each channel, which the compiler makes in vectors, and then interleaves in vectors.
  auto * channels = workspace.NewArray<std::uint8_t>(Channels * width);
  std::fill_n(channels + (half - 1) * width, width, SpeckleSizeByte(0));
  std::fill_n(channels + (Channels - 2) * width, width, m_Homogeneity);
  std::fill_n(channels + (Channels - 1) * width, width, SpeckleSizeByte(1));
  for (const auto [left, y, z] : Rows(squares))
  {
    const float * means = mean.At(2 * left, 2 * y, z);
    const float * widerMeans = wider.At(left, y, z);
    const float * noises = noise.At(left, y, z);
    const auto    fill = [channels, width](Coordinate channel, const auto valueAt) {
      std::uint8_t * positive = channels + channel * width;
      std::uint8_t * negative = positive + half * width;
      for (Coordinate x = 0, count = width; x < count; ++x)
      {
        const float value = valueAt(x);
        positive[x] = InputByte(value);
        negative[x] = InputByte(-value);
      }
    };
    for (Coordinate corner = 0; corner < 4; ++corner)
    {
      const Index first{ 2 * left + corner % 2, 2 * y + corner / 2, z };
      fill(corner, [perLevel, levels = samples.At(first), around = mean.At(first)](Coordinate x) {
        return (levels[2 * x] - around[2 * x]) * perLevel;
      });
    }
    fill(4, [=](Coordinate x) { return (means[2 * x] - widerMeans[x]) * perLevel * 3; });
    fill(5, [=](Coordinate x) { return (means[2 * x] - typical) * perLevel / 3; });
    std::transform(noises, noises + width, channels + 6 * width, [](float ratio) { return InputByte(2 * ratio); });
    Interleave(channels, width, inputs.At({ left, y, z }));
  }
  return { samples, mean.Part(box) };
}
} // namespace despeckle
