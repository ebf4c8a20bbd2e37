#include "TestSupport.h"
#include "despeckleBitImage.h"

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
} // namespace
} // namespace despeckle::test
