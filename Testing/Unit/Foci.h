#ifndef Foci_h
#define Foci_h

#include "TestSupport.h"

namespace despeckle::test
{
/** Adds echoes of the beam's own size, so many dB over the tissue's mean level, to plain speckle. Returns the share of
 * their peaks that comes through a filter. */
template <typename TOptions>
double
ShareOfFociKept(const TOptions & options, double decibels)
{
  const Scanner scanner = SmallScanner(384, 256);
  const Scan    plain = UniformScan(scanner);
  const auto    foci = [&](double x, double y) {
    // The mean of a logarithm lies 2.5 dB under the mean power.
    return decibels - 2.5 - 3 * (std::pow((std::fmod(x, 64) - 32) / 3.2, 2) + std::pow((std::fmod(y, 64) - 32) / 2, 2));
  };
  GreyImage       planted = plain.speckled;
  Random          random(1);
  const GreyImage alone = Simulate([](double, double) { return -60.0; }, scanner, random, foci).truth;
  for (const auto [x, y, z] : Positions(planted.Bounds()))
  {
    planted.At(x, y) = std::max(planted.At(x, y), alone.At(x, y));
  }
  const GreyImage       result = Filtered(planted, options);
  std::array<double, 2> peaks{};
  for (const auto [column, row, z] : Positions(Box::OfSize(6, 4)))
  {
    const Coordinate x = 64 * column + 32;
    const Coordinate y = 64 * row + 32;
    peaks[0] += planted.At(x, y) - plain.truth.At(x, y);
    peaks[1] += result.At(x, y) - plain.truth.At(x, y);
  }
  return peaks[1] / peaks[0];
}
} // namespace despeckle::test

#endif
