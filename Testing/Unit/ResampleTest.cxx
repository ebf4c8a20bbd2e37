#include "Series.h"
#include "despeckleGappedPlanes.h"
#include "despeckleResample.h"

namespace despeckle::test
{
namespace
{
Plane
WithGaps(const Box & box, Random & random, Workspace & workspace)
{
  const Plane plane = NewBordered(box, Gap, workspace);
  for (const Index at : Positions(box))
  {
    *plane.At(at) = random.Chance(0.2) ? Gap : static_cast<float>(random.Uniform(-100, 100));
  }
  return plane;
}

/** A gap must be where the reference has one. */
void
ExpectNear(const Plane & result, const std::function<double(Coordinate, Coordinate)> & reference)
{
  for (const auto [x, y, z] : Positions(result.box))
  {
    const double expected = reference(x, y);
    ASSERT_EQ(std::isnan(*result.At(x, y, z)), std::isnan(expected)) << x << ' ' << y;
    ASSERT_NEAR(OrZero(*result.At(x, y, z)), OrZero(static_cast<float>(expected)), 0.01) << x << ' ' << y;
  }
}

double
Sampled(const Plane & source, double x, double y)
{
  const auto between = [](double place, const auto & valueAt) {
    const double first = valueAt(std::lround(std::floor(place)));
    const double second = valueAt(std::lround(std::floor(place)) + 1);
    return std::isnan(first + second) ? std::fmax(first, second)
                                      : first + (place - std::floor(place)) * (second - first);
  };
  return between(y, [&](Coordinate row) {
    return between(x, [&](Coordinate column) {
      return source.box.Contains(BoxAt({ column, row, 0 })) ? *source.At(column, row, 0) : NAN;
    });
  });
}

TEST(Resample, EqualsASlowReference)
{
  OnEachTarget([] {
    Random random(4);
    for (int turn = 0; turn < 40; ++turn)
    {
      Workspace    workspace;
      const Box    box = Box::OfSize(random.Integer(1, 50), random.Integer(1, 12));
      const Plane  source = WithGaps(box, random, workspace);
      const double wildness = random.LogUniform(0.2, 60);
      const Plane  across = RandomPlane(box, random, workspace, -wildness, wildness);
      const Plane  down = RandomPlane(box, random, workspace, -wildness / 4, wildness / 4);
      const Plane  result = workspace.NewPlane(box);
      Warp(source, across, down, result);
      ExpectNear(result, [&](Coordinate x, Coordinate y) {
        return Sampled(source, static_cast<float>(x) + *across.At(x, y, 0), static_cast<float>(y) + *down.At(x, y, 0));
      });

      ExpectNear(Doubled(across, 3, workspace), [&](Coordinate x, Coordinate y) {
        const auto place = [&](Coordinate pixel, unsigned axis) {
          return std::clamp(0.5 * pixel - 0.25, 0.0, box.Size(axis) - 1.0);
        };
        return 3 * Sampled(across, place(x, 0), place(y, 1));
      });

      const Plane large = WithGaps(box.Pixels(CellOf(2, 2)), random, workspace);
      ExpectNear(Halved(large, workspace), [&](Coordinate x, Coordinate y) {
        double sum = 0;
        double count = 0;
        for (const Index at : Positions(BoxAt({ x, y, 0 }).Pixels(CellOf(2, 2))))
        {
          sum += OrZero(*large.At(at));
          count += std::isnan(*large.At(at)) ? 0 : 1;
        }
        return sum / count;
      });
    }
  });
}

TEST(OpticalFlow, AShiftIsFound)
{
  const GreyTable precisions(0, 255, [](double) { return 0.1; });
  for (const auto & [across, down] : { std::pair(0.0, 0.0), std::pair(2.5, -1.0), std::pair(-11.0, 7.0) })
  {
    Workspace  workspace;
    const auto scalesAt = [&](double right, double below) {
      const Plane picture = workspace.NewPlane(Box::OfSize(256, 256));
      for (const auto [x, y, z] : Positions(picture.box))
      {
        const double u = static_cast<double>(x) - right;
        const double v = static_cast<double>(y) - below;
        *picture.At(x, y, z) =
          static_cast<float>(120 + 40 * (std::sin(u / 23) + std::sin(v / 19) + std::sin(u / 7) * std::sin(v / 8)));
      }
      return ScalesOf(Halved(picture, workspace), workspace);
    };
    const Displacement found =
      OpticalFlow(scalesAt(0, 0), precisions, 1, workspace).Find(scalesAt(across, down), {}, workspace);
    const Box middle = found[0].box.Grown({ -6, -6, 0 });
    EXPECT_LT(8 * LargestError(found[0].Part(middle), [across = across](auto...) { return across / 8; }), 0.8)
      << across;
    EXPECT_LT(8 * LargestError(found[1].Part(middle), [down = down](auto...) { return down / 8; }), 0.8) << down;
  }
}
} // namespace
} // namespace despeckle::test
