#include "RandomScan.h"

#include "Clutter.h"
#include "Compression.h"
#include "PostProcessing.h"
#include "RandomBody.h"
#include "RandomScanner.h"
#include "RandomScene.h"

namespace despeckle::training
{
namespace
{
enum class Finish
{
  /** The speckle is as the probe received it, or compounded. */
  Raw,
  /** As a modern scanner shows it. */
  Smoothed,
  /** Little or no speckle is left, so the right answer is to change little or nothing. */
  Clean,
  WhiteNoise
};

Finish
RandomFinish(double smoothed, double clean, Random & random)
{
  const double draw = random.Uniform();
  if (draw < smoothed + clean)
  {
    return draw < smoothed ? Finish::Smoothed : Finish::Clean;
  }
  return draw < 0.98 ? Finish::Raw : Finish::WhiteNoise;
}

/** The chain of a modern scanner, after its compounding. */
void
Smooth(Scan & scan, double pulseLength, Random & random)
{
  if (random.Chance(0.4))
  {
    Persist(scan, random.Uniform(0.2, 0.6), { pulseLength * random.Normal(), 0.4 * pulseLength * random.Normal() });
  }
  if (random.Chance(0.75))
  {
    SmoothKeepingEdges(scan, pulseLength * random.LogUniform(1, 2.5), random.Uniform(0.3, 0.85));
  }
  if (random.Chance(0.4))
  {
    Sharpen(scan, pulseLength * random.LogUniform(1.5, 4), random.Uniform(0.2, 0.9));
  }
}

void
Process(Scan & scan, const Scanner & scanner, Finish finish, Random & random)
{
  const double pulseLength = scanner.pulseLength * scanner.zoom;
  const bool   isPicture = scanner.slices == 1;
  const auto   reduce = [&](double least, double most) {
    const double deviation = pulseLength * random.LogUniform(0.7, 2.2);
    const double fineKept = random.Uniform(0.2, 1);
    ReduceSpeckle(scan, deviation, fineKept, std::max(random.Uniform(least, most), 0.0));
  };
  if (finish == Finish::WhiteNoise)
  {
    const double contrast = random.LogUniform(0.03, 0.45);
    for (std::size_t k = 0; k < scan.truth.levels.size(); ++k)
    {
      scan.speckled.levels[k] = static_cast<float>(scan.truth.levels[k] * (1 + contrast * random.Normal()));
    }
  }
  else if (finish == Finish::Clean)
  {
    reduce(-0.3, 0.25);
  }
  else if (finish == Finish::Smoothed)
  {
    if (isPicture)
    {
      Smooth(scan, pulseLength, random);
    }
    if (!isPicture || random.Chance(0.4))
    {
      reduce(0.4, 1);
    }
  }
  else if (random.Chance(0.15))
  {
    const bool   blurs = random.Chance(0.6);
    const double deviation = blurs ? scanner.pulseLength * random.Uniform(0.4, 0.9) : random.Uniform(1, 3);
    Sharpen(scan, deviation, blurs ? -1 : random.Uniform(0.2, 0.8));
  }
}

/** On its way into a file. */
void
Store(Scan & scan, Finish finish, Random & random)
{
  const bool isModern = finish == Finish::Smoothed;
  if (random.Chance(isModern ? 0.35 : 0.04))
  {
    Zoom(scan, random.LogUniform(0.7, 2));
  }
  if (finish != Finish::Clean && random.Chance(isModern ? 0.45 : 0.2))
  {
    if (random.Chance(isModern ? 0.5 : 0.8))
    {
      CompressAsJpeg(scan.speckled, random.LogUniform(0.1, 0.7));
    }
    else
    {
      CompressAsVideo(scan.speckled, random.LogUniform(3, 16));
    }
  }
}

void
RoundToBytes(Scan & scan)
{
  for (float & level : scan.speckled.levels)
  {
    level = std::round(std::clamp(level, 0.0F, 255.0F));
  }
  for (float & level : scan.truth.levels)
  {
    level = std::clamp(level, 0.0F, 255.0F);
  }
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
  const bool   isReal = !anatomies.empty() && random.Chance(0.3);
  const Finish finish = isReal ? RandomFinish(0.25, 0.11, random) : RandomFinish(0.07, 0.015, random);
  Scanner      scanner = RandomScanner(finish == Finish::Smoothed ? 0.6 : 0.2, random);
  scanner.envelope = scanner.envelope && finish == Finish::Raw;
  const Tissue tissue = RandomScene(scanner, isReal ? OneOf(anatomies, random) : nullptr, random);
  const auto   view = [&](double angle) {
    Scanner steered = scanner;
    steered.beamAngle += angle;
    return Simulate(tissue.scattering, steered, random, tissue.reflections);
  };
  const bool steers = finish == Finish::Smoothed && scanner.looks == 1 && random.Chance(0.8);
  const int  angles = random.Chance(0.7) ? 3 : 5;
  Scan       scan = steers ? CompoundOverAngles(view, angles, random.Uniform(0.1, 0.35)) : view(0);
  if (scanner.envelope)
  {
    return scan;
  }
  if (random.Chance(0.2))
  {
    AddClutter(scan, scanner, random);
  }
  if (scanner.receiverNoise && scanner.beamWidth > 1.5 && random.Chance(0.5))
  {
    AddInterference(scan, scanner, random);
  }
  Process(scan, scanner, finish, random);
  Store(scan, finish, random);
  RoundToBytes(scan);
  return scan;
}

Volume
RandomVolume(Random & random, const std::vector<GreyImage> & anatomies)
{
  const bool   isReal = !anatomies.empty() && random.Chance(0.15);
  const Finish finish = isReal ? RandomFinish(0.35, 0.1, random) : RandomFinish(0.05, 0.03, random);
  Scanner      scanner = RandomScanner(finish == Finish::Smoothed ? 0.9 : 0.2, random);
  const Vector steps = SweepVolume(scanner, random);
  const Organs organs = RandomBody(scanner, steps, isReal ? OneOf(anatomies, random) : nullptr, random);
  Volume       volume{ SimulateVolume(organs.scattering, scanner, random, organs.reflections) };
  if (steps[0] * steps[2] <= 1 && scanner.halfAngle <= 0 && random.Chance(0.4))
  {
    volume.scan = Resampled(volume.scan, random);
  }
  if (!scanner.envelope)
  {
    Process(volume.scan, scanner, finish, random);
    RoundToBytes(volume.scan);
  }
  volume.spacing = random.Chance(0.8) ? steps : volume.spacing;
  return volume;
}
} // namespace despeckle::training
