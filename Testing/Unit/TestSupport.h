#ifndef TestSupport_h
#define TestSupport_h

#include "despeckleScanner.h"
#include "despeckleSurvey.h"
#include "despeckleTiling.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace despeckle::test
{
/** Runs the body once for each SIMD target that this machine has. */
inline void
OnEachTarget(const std::function<void()> & body)
{
  for (const auto target : hwy::SupportedAndGeneratedTargets())
  {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
}

inline Plane
RandomPlane(const Box & box, Random & random, Workspace & workspace, double lowest = -100, double highest = 100)
{
  const Plane plane = workspace.NewPlane(box);
  for (const Index at : Positions(box))
  {
    *plane.At(at) = static_cast<float>(random.Uniform(lowest, highest));
  }
  return plane;
}

/** Small, and anywhere near the origin. */
inline Box
RandomBox(Random & random, unsigned dimensions)
{
  const Box box = Box::OfSize(random.Integer(1, 80), random.Integer(1, 9), dimensions > 2 ? random.Integer(1, 5) : 1);
  return box.Shifted({ random.Integer(-9, 9), random.Integer(-9, 9), random.Integer(-9, 9) });
}

/** The largest difference from a reference. NaN counts as the worst. */
inline double
LargestError(const Plane & plane, const std::function<double(Coordinate, Coordinate, Coordinate)> & reference)
{
  double largest = 0;
  for (const auto [x, y, z] : Positions(plane.box))
  {
    const double error = std::abs(*plane.At(x, y, z) - reference(x, y, z));
    largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
  }
  return largest;
}

inline Scanner
SmallScanner(Coordinate width = 256, Coordinate height = 192)
{
  Scanner scanner;
  scanner.width = width;
  scanner.height = height;
  return scanner;
}

inline Scanner
ScannerWithPulse(double pulse)
{
  Scanner scanner = SmallScanner(512, 384);
  scanner.pulseLength = pulse;
  scanner.beamWidth = 2 * pulse;
  return scanner;
}

inline Scan
ScanOf(const Scene & scene, const Scanner & scanner, unsigned seed = 1)
{
  Random random(seed);
  return Simulate(scene, scanner, random);
}

inline Scan
PhantomScan(const Scanner & scanner, unsigned seed = 1)
{
  return ScanOf(PhantomScene(scanner.width, scanner.height), scanner, seed);
}

inline Scan
UniformScan(const Scanner & scanner, unsigned seed = 1)
{
  return ScanOf([](double, double) { return 0.0; }, scanner, seed);
}

inline Survey
SurveyOf(const GreyImage & picture)
{
  return Survey(
    { picture.Bounds(), 2, true, [&picture](const Box &) { return Masked{ picture.Span() }; }, std::nullopt });
}

inline SpeckleModel
ModelOf(const GreyImage & picture)
{
  return SurveyOf(picture).Model();
}

template <typename TOptions>
GreyImage
Filtered(const GreyImage & picture, const TOptions & options)
{
  Survey    survey = SurveyOf(picture);
  GreyImage result = GreyImage::OfSize(picture.size[0], picture.size[1]);
  const Box box = picture.Bounds();
  Tiler().Run(options.Prepare(survey).get(), { picture.Span() }, box, box, { picture.Span(), result.Span() });
  return result;
}

/** The mean of (first - second)^power over a box, or over all. */
inline double
MeanDifference(const GreyImage & first, const GreyImage & second, int power, Box box = {})
{
  box = box.Empty() ? first.Bounds() : box;
  double sum = 0;
  for (const Index at : Positions(box))
  {
    sum += std::pow(first.At(at) - second.At(at), power);
  }
  return sum / static_cast<double>(box.Count());
}

inline double
RmsDifference(const GreyImage & first, const GreyImage & second, const Box & box = {})
{
  return std::sqrt(MeanDifference(first, second, 2, box));
}
} // namespace despeckle::test

#endif
