#include "RandomScanner.h"

namespace despeckle::training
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
} // namespace despeckle::training
