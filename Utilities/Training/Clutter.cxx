#include "Clutter.h"

#include "Field.h"
#include "Sampling.h"

namespace despeckle::training
{
namespace
{
GreyImage
SpeckleVariance(const Scan & scan)
{
  GreyImage squares = scan.speckled;
  std::transform(squares.levels.begin(),
                 squares.levels.end(),
                 scan.truth.levels.begin(),
                 squares.levels.begin(),
                 [](float level, float truth) { return (level - truth) * (level - truth); });
  return Blurred(squares, 8);
}
} // namespace

void
AddClutter(Scan & scan, const Scanner & scanner, Random & random)
{
  const double across = scanner.beamWidth * scanner.zoom * scanner.lineSpacing;
  const double down = scanner.pulseLength * scanner.zoom;
  const auto   fieldOf = [&](double width, double height) {
    const double first = width * random.LogUniform(0.5, 2);
    return Field(first, height * random.LogUniform(0.5, 2), 0, random);
  };
  const Field     mottle = fieldOf(3 * across, 4 * down);
  const Field     streaks = random.Chance(0.3) ? fieldOf(2 * across, 90) : fieldOf(50, 2.5 * down);
  const double    mottling = random.Uniform(0, 0.2);
  const double    streaking = random.Uniform(0, 0.25);
  const GreyImage variance = SpeckleVariance(scan);
  for (const auto [column, row, z] : Positions(variance.Bounds()))
  {
    const auto x = static_cast<double>(column);
    const auto y = static_cast<double>(row);
    scan.speckled.At(column, row) +=
      static_cast<float>(std::sqrt(variance.At(column, row)) * (mottling * mottle(x, y) + streaking * streaks(x, y)));
  }
}

void
AddInterference(Scan & scan, const Scanner & scanner, Random & random)
{
  const GreyImage variance = SpeckleVariance(scan);
  const Box       bounds = variance.Bounds();
  const double    width = random.Uniform(0.7, 1.3) * scanner.zoom;
  const double    length = random.Uniform(0.7, 1.3) * scanner.pulseLength * scanner.zoom;
  for (auto left = std::lround(random.LogUniform(10, 200)); left > 0; --left)
  {
    const Index  middle{ random.Integer(0, static_cast<int>(bounds.Size(0)) - 1),
                        random.Integer(0, static_cast<int>(bounds.Size(1)) - 1),
                        0 };
    const double height = random.Uniform(2, 3.5);
    for (const Index at : Positions(BoxAt(middle).Grown({ 8, 16, 0 }).Intersection(bounds)))
    {
      const double away = std::pow(static_cast<double>(at[0] - middle[0]) / width, 2) +
                          std::pow(static_cast<double>(at[1] - middle[1]) / length, 2);
      const double spike = scan.truth.At(at) + std::sqrt(variance.At(at)) * (height - 0.7 * away);
      scan.speckled.At(at) = std::max(scan.speckled.At(at), static_cast<float>(spike));
    }
  }
}
} // namespace despeckle::training
