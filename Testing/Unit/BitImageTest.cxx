#include "TestSupport.h"
#include "despeckleBitImage.h"
#include "despeckleHull.h"

namespace despeckle::test
{
namespace
{
BitImage
RandomBits(Random & random, double density)
{
  const Coordinate width = random.Chance(0.3) ? 64 * random.Integer(1, 2) : random.Integer(1, 150);
  return BitImage::FromRows(width, random.Integer(1, 20), [&](Coordinate, std::uint8_t * flags) {
    std::generate_n(flags, width, [&] { return random.Chance(density); });
  });
}

TEST(BitImage, DilationMatchesItsDefinition)
{
  Random random(3);
  for (int trial = 0; trial < 60; ++trial)
  {
    const BitImage image = RandomBits(random, 0.01);
    const Box      picture = Box::OfSize(image.Width(), image.Height());
    const Index    radius{ random.Integer(0, 70), random.Integer(0, 5), 0 };
    BitImage       expected(image.Width(), image.Height());
    for (const Index at : Positions(picture))
    {
      if (image.Has(at[0], at[1]))
      {
        expected.Add(BoxAt(at).Grown(radius));
      }
    }
    OnEachTarget([&] {
      const BitImage dilated = image.Dilated(radius[0], radius[1]);
      EXPECT_EQ(((dilated - expected) | (expected - dilated)).Count(), 0);
      EXPECT_EQ(dilated.Count() + (~dilated).Count(), picture.Count());
    });
  }
}

TEST(BitImage, EachComponentIsWhatFloodingReaches)
{
  Random random(4);
  for (int trial = 0; trial < 20; ++trial)
  {
    const BitImage image = RandomBits(random, 0.35);
    Coordinate     total = 0;
    for (const Component & component : FindComponents(image))
    {
      BitImage seed(image.Width(), image.Height());
      seed.Add(component.runs[0]);
      EXPECT_EQ(seed.GrownThrough(image, static_cast<int>(component.area)).Count(), component.area);
      total += component.area;
    }
    EXPECT_EQ(total, image.Count());
  }
}

TEST(BitImage, CellsHoldThePixelsAndRunsAreCounted)
{
  Random random(5);
  for (int trial = 0; trial < 20; ++trial)
  {
    const BitImage image = RandomBits(random, 0.02);
    const Index    cell{ random.Integer(1, 9), random.Integer(1, 9), 1 };
    const BitImage covered = image.Cells(cell).Pixels(cell, image.Bounds());
    BitImage       expected(image.Bounds());
    for (const Index at : Positions(image.Bounds()))
    {
      expected.Add(image.Has(at[0], at[1]) ? BoxAt(at).Cells(cell).Pixels(cell) : Box());
    }
    EXPECT_EQ(((covered - expected) | (expected - covered)).Count(), 0);
    Coordinate counted = 0;
    for (const Component & part : FindComponents(covered))
    {
      counted += part.CountOf(image);
    }
    EXPECT_EQ(counted, image.Count());
  }
}

TEST(BitImage, TheHullIsWhatSomeTriangleOfItsPixelsHolds)
{
  Random     random(6);
  const Box  picture = Box::OfSize(70, 24);
  const auto turn = [](const Index & a, const Index & b, const Index & c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  };
  for (int trial = 0; trial < 10; ++trial)
  {
    BitImage           image(picture);
    std::vector<Index> points(6);
    for (Index & point : points)
    {
      point = { random.Integer(0, 69), random.Integer(0, 23), 0 };
      image.Add(BoxAt(point));
    }
    const BitImage hull = HullOf(image);
    for (const Index at : Positions(picture))
    {
      bool isHeld = false;
      for (const auto [i, j, k] : Positions(Box::OfSize(6, 6, 6)))
      {
        isHeld = isHeld || (turn(points[i], points[j], points[k]) > 0 && turn(points[i], points[j], at) >= 0 &&
                            turn(points[j], points[k], at) >= 0 && turn(points[k], points[i], at) >= 0);
      }
      ASSERT_EQ(hull.Has(at[0], at[1]), isHeld);
    }
  }
}
} // namespace
} // namespace despeckle::test
