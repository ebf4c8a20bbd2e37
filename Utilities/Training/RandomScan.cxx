#include "RandomScan.h"

#include "RandomScene.h"
#include "despeckleLinear.h"
#include "despeckleTileLoader.h"

namespace despeckle::training
{
namespace
{
Scanner
RandomScanner(Random & random)
{
  Scanner scanner;
  scanner.pulseLength = random.Chance(0.9) ? random.LogUniform(0.5, 2.3) : random.LogUniform(2, 5);
  scanner.beamWidth = std::min(scanner.pulseLength * random.LogUniform(1, 3.6), 11.0);
  scanner.beamSpread = random.Uniform(-0.1, 0.8);
  scanner.sideLobes = random.Chance(0.3) ? random.Uniform(0.02, 0.2) : 0;
  scanner.halfAngle = random.Chance(0.3) ? random.Uniform(0.45, 0.75) : 0;
  if (scanner.halfAngle <= 0)
  {
    scanner.beamAngle =
      random.Chance(0.3) ? (random.Chance(0.7) ? random.Uniform(-0.7, 0.7) : random.Uniform(0, Pi)) : 0;
    scanner.zoom = scanner.pulseLength < 1.5 && random.Chance(0.3) ? random.LogUniform(1, 2.6) : 1;
  }
  scanner.scattererDensity =
    random.Chance(0.12) ? std::min(random.LogUniform(0.1, 0.6) / (scanner.pulseLength * scanner.beamWidth), 1.0) : 1;
  scanner.looks = random.Chance(0.62) ? 1 : random.Integer(2, 5);
  scanner.compoundsPower = scanner.looks > 1 && random.Chance(0.35);
  scanner.noiseFloor = random.Uniform(-36, -16);
  scanner.dynamicRange = random.Uniform(42, 80);
  scanner.white = scanner.dynamicRange * random.Uniform(0.27, 0.58);
  scanner.gamma = random.Chance(0.8) ? random.Uniform(0.85, 1.6) : random.Uniform(1.6, 2.4);
  scanner.greyBend = random.Chance(0.2) ? random.Uniform(0, 0.8) : 0;
  scanner.envelope = random.Chance(0.02);
  // Coarse speckle is shrunk before the network sees it, so it needs a larger picture.
  const bool coarse = scanner.beamWidth * scanner.zoom > 4;
  scanner.width = coarse || scanner.halfAngle > 0 ? 448 : 320;
  scanner.height = coarse || scanner.halfAngle > 0 ? 320 : 256;
  return scanner;
}

/** Adds `amount` times what a Gaussian removes: -1 blurs, and above 0 sharpens. */
void
Sharpen(GreyImage & picture, double deviation, double amount)
{
  Workspace   workspace;
  const Taps  taps = Taps::Gaussian(deviation);
  const Plane padded = workspace.NewPlane(picture.Bounds().Grown(AlongAxes(taps.Last(), 2)));
  LoadWithGaps({ picture.Span() }, picture.Bounds(), padded);
  const Plane blurred = workspace.NewPlane(picture.Bounds());
  FilterSeparably(padded, taps, 2, blurred, workspace);
  for (const auto [x, y, z] : Positions(picture.Bounds()))
  {
    picture.At(x, y) += static_cast<float>(amount * (picture.At(x, y) - *blurred.At(x, y, z)));
  }
}

/** What JPEG does to a picture: it rounds the cosine transform of each block, in steps that grow with frequency. */
void
Quantise(GreyImage & picture, double coarseness)
{
  using Block = std::array<std::array<double, 8>, 8>;
  Block basis{};
  for (int k = 0; k < 64; ++k)
  {
    basis[k / 8][k % 8] =
      (k < 8 ? std::sqrt(0.125) : 0.5) * std::cos((2 * (k % 8) + 1) * std::floor(k / 8.0) * Pi / 16);
  }
  // Along the rows, and turned, so that two of these transform both ways.
  const auto transform = [&](const Block & block, bool inverse) {
    Block result{};
    for (int k = 0; k < 512; ++k)
    {
      result[k / 64][k / 8 % 8] += block[k / 8 % 8][k % 8] * (inverse ? basis[k % 8][k / 64] : basis[k / 64][k % 8]);
    }
    return result;
  };
  for (const auto [column, row, z] : Positions(Box::OfSize(picture.size[0] / 8, picture.size[1] / 8)))
  {
    Block block{};
    for (int k = 0; k < 64; ++k)
    {
      block[k / 8][k % 8] = picture.At(8 * column + k % 8, 8 * row + k / 8);
    }
    block = transform(transform(block, false), false);
    for (int k = 0; k < 64; ++k)
    {
      const int    frequency = k / 8 + k % 8;
      const double step = std::max(coarseness * std::min(11 + 1.1 * frequency * frequency, 110.0), 1.0);
      block[k / 8][k % 8] = step * std::round(block[k / 8][k % 8] / step);
    }
    block = transform(transform(block, true), true);
    for (int k = 0; k < 64; ++k)
    {
      picture.At(8 * column + k % 8, 8 * row + k / 8) = static_cast<float>(block[k / 8][k % 8]);
    }
  }
}
} // namespace

Scan
RandomScan(Random & random)
{
  const Scanner scanner = RandomScanner(random);
  const double  scale =
    std::max(std::sqrt(scanner.pulseLength * scanner.zoom / 1.5), 1.0) * random.LogUniform(0.75, 1.4);
  Scan scan = Simulate(RandomScene(scanner.width, scanner.height, scale, random), scanner, random);
  if (scanner.envelope)
  {
    return scan;
  }
  const double kind = random.Uniform();
  if (kind < 0.095)
  {
    const double contrast = kind < 0.045 ? 0 : random.LogUniform(0.03, 0.45);
    for (std::size_t k = 0; k < scan.truth.levels.size(); ++k)
    {
      scan.speckled.levels[k] = static_cast<float>(scan.truth.levels[k] * (1 + contrast * random.Normal()));
    }
  }
  else if (kind < 0.33)
  {
    const bool   blurs = random.Chance(0.6);
    const double deviation = blurs ? scanner.pulseLength * random.Uniform(0.4, 0.9) : random.Uniform(1, 3);
    const double amount = blurs ? -1 : random.Uniform(0.2, 0.8);
    Sharpen(scan.speckled, deviation, amount);
    Sharpen(scan.truth, deviation, amount);
  }
  if (random.Chance(0.25))
  {
    Quantise(scan.speckled, random.LogUniform(0.1, 0.7));
  }
  for (float & level : scan.speckled.levels)
  {
    level = std::round(std::clamp(level, 0.0F, 255.0F));
  }
  for (float & level : scan.truth.levels)
  {
    level = std::clamp(level, 0.0F, 255.0F);
  }
  return scan;
}
} // namespace despeckle::training
