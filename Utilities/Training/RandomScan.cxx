#include "RandomScan.h"

#include "RandomBody.h"
#include "RandomScene.h"
#include "despeckleLinear.h"
#include "despeckleTileLoader.h"

namespace despeckle::training
{
namespace
{
Scanner
RandomScanner(double compounding, Random & random)
{
  Scanner scanner;
  // Before scan conversion, a line has many more samples than there are lines.
  const bool tall = random.Chance(0.09);
  scanner.pulseLength = tall || random.Chance(0.06) ? random.LogUniform(1.8, 5.5) : random.LogUniform(0.5, 2.3);
  const double wide = random.Chance(0.8) ? random.LogUniform(1, 3.4) : random.LogUniform(0.7, 9);
  const double stretch = tall ? random.LogUniform(0.3, 1) : wide;
  scanner.beamWidth = std::clamp(scanner.pulseLength * stretch, 0.5, 11.0);
  scanner.beamSpread = random.Uniform(-0.2, 0.9);
  scanner.defocus = random.Chance(0.25) ? random.Uniform(0, 0.9) : 0;
  scanner.pulseSpread = random.Chance(0.3) ? random.Uniform(0, 0.6) : 0;
  scanner.sideLobes = random.Chance(0.4) ? random.Uniform(0.02, 0.25) : 0;
  scanner.ringing = random.Chance(0.25) ? random.Uniform(0.02, 0.25) : 0;
  scanner.halfAngle = random.Chance(0.27) ? random.Uniform(0.45, 0.75) : 0;
  if (scanner.halfAngle <= 0)
  {
    scanner.beamAngle =
      random.Chance(0.2) ? (random.Chance(0.75) ? random.Uniform(-0.6, 0.6) : random.Uniform(0, Pi)) : 0;
    scanner.zoom = scanner.pulseLength < 1.5 && random.Chance(0.2) ? random.LogUniform(1, 2.6) : 1;
    // The beam keeps its width in pixels, and is sampled more coarsely.
    scanner.lineSpacing = random.Chance(0.25) ? random.LogUniform(1, std::max(scanner.beamWidth / 0.6, 1.0)) : 1;
    scanner.beamWidth /= scanner.lineSpacing;
  }
  scanner.scattererDensity =
    random.Chance(0.07) ? std::min(random.LogUniform(0.2, 0.8) / (scanner.pulseLength * scanner.beamWidth), 1.0) : 1;
  if (random.Chance(0.2))
  {
    scanner.receiverNoise = random.Uniform(-16, 3);
    scanner.receiverGain = random.Uniform(0, 35);
  }
  scanner.looks = random.Chance(compounding) ? random.Integer(2, 6) : 1;
  scanner.compoundsPower = scanner.looks > 1 && random.Chance(0.35);
  scanner.noiseFloor = random.Uniform(-36, -16);
  scanner.dynamicRange = random.Uniform(42, 80);
  scanner.white = scanner.dynamicRange * random.Uniform(0.27, 0.58);
  scanner.gamma = random.Chance(0.8) ? random.Uniform(0.85, 1.5) : random.Uniform(1.5, 2.4);
  scanner.greyBend = random.Chance(0.2) ? random.Uniform(0, 0.8) : 0;
  scanner.envelope = random.Chance(0.04);
  // Coarse speckle is shrunk before the network sees it, so it needs a larger picture.
  scanner.width = scanner.beamWidth * scanner.zoom * scanner.lineSpacing > 4 || scanner.halfAngle > 0 ? 448 : 320;
  scanner.height = scanner.pulseLength * scanner.zoom > 3 || scanner.halfAngle > 0 ? 352 : 256;
  return scanner;
}

/** Adds `amount` times what a Gaussian removes: -1 blurs, and above 0 sharpens. */
void
Sharpen(GreyImage & picture, double deviation, double amount)
{
  Workspace      workspace;
  const Taps     taps = Taps::Gaussian(deviation);
  const unsigned dimensions = picture.size[2] > 1 ? 3 : 2;
  const Plane    padded = workspace.NewPlane(picture.Bounds().Grown(AlongAxes(taps.Last(), dimensions)));
  LoadWithGaps({ picture.Span() }, picture.Bounds(), padded);
  const Plane blurred = workspace.NewPlane(picture.Bounds());
  FilterSeparably(padded, taps, dimensions, blurred, workspace);
  for (const Index at : Positions(picture.Bounds()))
  {
    picture.At(at) += static_cast<float>(amount * (picture.At(at) - *blurred.At(at)));
  }
}

/** A scanner's own speckle reduction takes part of the fine speckle, and less of the mottle. */
void
Reduce(Scan & scan, double speckleSize, Random & random)
{
  GreyImage & noise = scan.speckled;
  std::transform(
    noise.levels.begin(), noise.levels.end(), scan.truth.levels.begin(), noise.levels.begin(), std::minus<>());
  const double deviation = speckleSize * random.LogUniform(0.7, 2.2);
  Sharpen(noise, deviation, -random.Uniform(0, 0.8));
  const auto kept = static_cast<float>(random.Uniform(0.4, 1));
  std::transform(noise.levels.begin(),
                 noise.levels.end(),
                 scan.truth.levels.begin(),
                 noise.levels.begin(),
                 [=](float left, float truth) { return truth + kept * left; });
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

void
Process(Scan & scan, const Scanner & scanner, bool isReal, Random & random)
{
  if (scanner.envelope)
  {
    return;
  }
  const double kind = random.Uniform();
  if (kind < 0.06)
  {
    const double contrast = kind < 0.03 ? 0 : random.LogUniform(0.03, 0.45);
    for (std::size_t k = 0; k < scan.truth.levels.size(); ++k)
    {
      scan.speckled.levels[k] = static_cast<float>(scan.truth.levels[k] * (1 + contrast * random.Normal()));
    }
  }
  else if (kind < 0.25)
  {
    const bool   blurs = random.Chance(0.6);
    const double deviation = blurs ? scanner.pulseLength * random.Uniform(0.4, 0.9) : random.Uniform(1, 3);
    const double amount = blurs ? -1 : random.Uniform(0.2, 0.8);
    Sharpen(scan.speckled, deviation, amount);
    Sharpen(scan.truth, deviation, amount);
  }
  if (kind >= 0.06 && scanner.looks > 1 && random.Chance(isReal ? 0.6 : 0.2))
  {
    Reduce(scan, scanner.pulseLength * scanner.zoom, random);
  }
  if (scanner.slices == 1 && random.Chance(0.22))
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
}

/** Sets the beam and the size for a volume, and returns how far apart its voxels are. */
Vector
SweepVolume(Scanner & scanner, Random & random)
{
  const Vector steps{ random.Chance(0.15) ? random.LogUniform(1, 3) : 1,
                      1,
                      random.Chance(0.45) ? random.LogUniform(1, 8) : 1 };
  scanner.pulseLength = random.Chance(0.08) ? random.LogUniform(2, 6) : random.LogUniform(0.4, 2);
  const double across = std::min(scanner.pulseLength * random.LogUniform(1, 3), 6.0);
  scanner.beamWidth = std::max(across / steps[0], 0.3);
  scanner.sliceWidth = std::clamp(across * random.LogUniform(0.75, 2) / steps[2], 0.3, 6.0);
  scanner.beamSpread /= 2;
  scanner.defocus /= 3;
  scanner.lineSpacing = 1;
  scanner.zoom = random.Chance(0.3) ? std::min(scanner.zoom, 1.8) : 1;
  scanner.halfAngle = random.Chance(0.4) ? scanner.halfAngle : 0;
  scanner.beamAngle = std::abs(scanner.beamAngle) < 0.6 && steps[0] <= 1 ? scanner.beamAngle : 0;
  // Many volumes are dark.
  scanner.white += random.Chance(0.2) ? scanner.dynamicRange * random.Uniform(0, 0.2) : 0;
  const auto sideFor = [](double deviation) -> Coordinate { return deviation > 2.5 ? 112 : 72; };
  scanner.width = scanner.halfAngle > 0 ? 128 : sideFor(scanner.beamWidth * scanner.zoom);
  scanner.height = scanner.halfAngle > 0 ? 104 : sideFor(scanner.pulseLength * scanner.zoom);
  scanner.slices = sideFor(scanner.sliceWidth);
  return steps;
}

/** As a scan converter or a freehand reconstruction does. */
Scan
Resampled(const Scan & scan, Random & random)
{
  const std::array<Vector, 3> axes = RandomAxes(random.Chance(0.7) ? 0.5 : Pi, random);
  const double                zoom = random.LogUniform(0.9, 1.7);
  const bool                  isNearest = random.Chance(0.15);
  const Box                   bounds = scan.truth.Bounds();
  const auto                  middle = [&](unsigned axis) { return static_cast<double>(bounds.Size(axis) - 1) / 2; };
  Scan                        result = scan;
  for (const Index at : Positions(bounds))
  {
    const Vector away{ static_cast<double>(at[0]) - middle(0),
                       static_cast<double>(at[1]) - middle(1),
                       static_cast<double>(at[2]) - middle(2) };
    const Vector from{ middle(0) + Dot(away, axes[0]) / zoom,
                       middle(1) + Dot(away, axes[1]) / zoom,
                       middle(2) + Dot(away, axes[2]) / zoom };
    const Index  nearest{ std::lround(from[0]), std::lround(from[1]), std::lround(from[2]) };
    const bool   inside = bounds.Contains(BoxAt(nearest)) && *scan.inside.Span().At(nearest) != 0;
    *result.inside.Span().At(at) = inside ? 1 : 0;
    result.speckled.At(at) =
      inside && isNearest ? scan.speckled.At(nearest) : static_cast<float>(SampleVolume(scan.speckled, from));
    result.truth.At(at) = static_cast<float>(SampleVolume(scan.truth, from));
  }
  return result;
}

const GreyImage *
OneOf(const std::vector<GreyImage> & anatomies, Random & random)
{
  return &anatomies[random.Integer(0, static_cast<int>(anatomies.size()) - 1)];
}
} // namespace

Scan
RandomScan(Random & random, const std::vector<GreyImage> & anatomies)
{
  const bool    isReal = !anatomies.empty() && random.Chance(0.13);
  const Scanner scanner = RandomScanner(isReal ? 0.75 : 0.25, random);
  const Tissue  tissue = RandomScene(scanner, isReal ? OneOf(anatomies, random) : nullptr, random);
  Scan          scan = Simulate(tissue.scattering, scanner, random, tissue.reflections);
  Process(scan, scanner, isReal, random);
  return scan;
}

Volume
RandomVolume(Random & random, const std::vector<GreyImage> & anatomies)
{
  const bool   isReal = !anatomies.empty() && random.Chance(0.15);
  Scanner      scanner = RandomScanner(isReal ? 0.6 : 0.25, random);
  const Vector steps = SweepVolume(scanner, random);
  const Organs organs = RandomBody(scanner, steps, isReal ? OneOf(anatomies, random) : nullptr, random);
  Volume       volume{ SimulateVolume(organs.scattering, scanner, random, organs.reflections) };
  if (steps[0] * steps[2] <= 1 && scanner.halfAngle <= 0 && random.Chance(0.4))
  {
    volume.scan = Resampled(volume.scan, random);
  }
  Process(volume.scan, scanner, isReal, random);
  volume.spacing = random.Chance(0.8) ? steps : volume.spacing;
  return volume;
}
} // namespace despeckle::training
