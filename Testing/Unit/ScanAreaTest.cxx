#include "TestSupport.h"
#include "despeckleTissueFinder.h"
#include "despeckleScreen.h"
#include "despeckleFrameStream.h"

namespace despeckle::test
{
namespace
{
struct Screen
{
  Scan        scan;
  PixelBuffer picture;
  PixelBuffer drawn;
};

Screen
MakeScreen(Coordinate channels, double pulse, const std::array<double, 3> & tint = { 1, 1, 1 })
{
  Scanner scanner = ScannerWithPulse(pulse);
  scanner.halfAngle = 0.6;
  Screen screen{ PhantomScan(scanner), {}, {} };
  screen.picture = ToBytes(screen.scan.speckled, channels);
  for (std::size_t k = 0; k < screen.picture.Bytes().size() && channels == 3; ++k)
  {
    screen.picture.Span().first[k] =
      static_cast<std::uint8_t>(255 * std::pow(screen.picture.Bytes()[k] / 255.0, tint[k % 3]) + 0.49);
  }
  screen.drawn = DrawScreen(screen.picture);
  return screen;
}

PixelBuffer
Despeckled(const PixelBuffer & picture, const std::vector<Box> & views = {}, const std::vector<Box> & excluded = {})
{
  Source source = SourceOf(picture.Span());
  source.hints = { views, excluded };
  const Plan  plan(source, {}, Settings{ "llmmse" });
  PixelBuffer result(picture.Bounds(), SampleType::UInt8, source.layout.channels);
  Threads     threads;
  FrameStream(plan).Run(SinkOf({ result.Span() }, 1), threads);
  return result;
}

Coordinate
CountChanged(const PixelBuffer &                                 before,
             const PixelBuffer &                                 after,
             const std::function<bool(Coordinate, Coordinate)> & counts)
{
  Coordinate changed = 0;
  for (const auto [x, y, z] : Positions(before.Bounds()))
  {
    changed +=
      counts(x, y) && !std::equal(&before.At(x, y), &before.At(x, y) + before.Span().channels, &after.At(x, y)) ? 1 : 0;
  }
  return changed;
}

BitImage
FindScanArea(const PixelSpan & picture)
{
  const BitImage coloured(picture.box);
  return TissueFinder({ picture }, coloured, {}).Find(picture, coloured);
}

TEST(ScanArea, HoldsTheTissueAndNothingDrawn)
{
  for (const double pulse : { 0.6, 1.0, 2.5 })
  {
    const Screen              screen = MakeScreen(1, pulse);
    const BitImage            area = FindScanArea(screen.picture.Span());
    std::array<Coordinate, 4> counts{};
    auto & [tissue, found, drawn, outside] = counts;
    for (const auto [x, y, z] : Positions(screen.picture.Bounds()))
    {
      tissue += screen.scan.inside.At(x, y);
      if (area.Has(x, y))
      {
        ++(screen.drawn.At(x, y) != 0 ? drawn : (screen.scan.inside.At(x, y) != 0 ? found : outside));
      }
    }
    EXPECT_EQ(drawn, 0) << pulse;
    EXPECT_EQ(outside, 0) << pulse;
    EXPECT_GT(found * 100, tissue * 93) << pulse;
  }
}

TEST(ScanArea, FlowAndMarksKeepTheirValuesInAnyTint)
{
  for (const std::array<double, 3> tint : { std::array{ 1.0, 1.0, 1.0 }, { 0.75, 1.0, 1.5 }, { 1.3, 1.0, 0.7 } })
  {
    const Screen      screen = MakeScreen(3, 1, tint);
    const PixelBuffer result = Despeckled(screen.picture);
    EXPECT_EQ(
      CountChanged(screen.picture,
                   result,
                   [&](auto x, auto y) { return screen.drawn.At(x, y) != 0 || screen.scan.inside.At(x, y) == 0; }),
      0);
    const Box plain = Box::OfSize(30, 30).Shifted({ 210, 300, 0 });
    EXPECT_GT(CountChanged(screen.picture,
                           result,
                           [&](auto x, auto y) {
                             return plain.Contains(BoxAt({ x, y, 0 }));
                           }),
              800);
    for (const auto [x, y, z] : Positions(plain))
    {
      for (const Coordinate channel : { 0, 2 })
      {
        EXPECT_NEAR(result.At(x, y, channel), 255 * std::pow(result.At(x, y, 1) / 255.0, tint[channel]), 4);
      }
    }
  }
}

TEST(ScanArea, RegionsLimitItAndEachViewHasItsOwnModel)
{
  PixelBuffer      dual(Box::OfSize(512, 256));
  std::vector<Box> views;
  for (const Coordinate side : { 0, 1 })
  {
    Scanner scanner = SmallScanner(256, 256);
    scanner.beamWidth = side == 0 ? 1 : 4;
    const PixelBuffer view = ToBytes(UniformScan(scanner).speckled);
    for (const auto [x, y, z] : Positions(view.Bounds()))
    {
      dual.At(x + 256 * side, y) = view.At(x, y);
    }
    views.push_back(Box::OfSize(256, 200).Shifted({ 256 * side, 0, 0 }));
  }
  views.push_back(Box::OfSize(50, 50).Shifted({ 20, 20, 0 }));
  const Box         bar = Box::OfSize(20, 90).Shifted({ 300, 10, 0 });
  const PixelBuffer result = Despeckled(dual, views, { bar });
  EXPECT_EQ(CountChanged(dual,
                         result,
                         [&](auto x, auto y) {
                           return y >= 200 || bar.Contains(BoxAt({ x, y, 0 }));
                         }),
            0);
  EXPECT_GT(CountChanged(dual, result, [](auto, auto) { return true; }), 90000);

  Source source = SourceOf(dual.Span());
  source.hints.views = views;
  const Plan plan(source, {}, Settings());
  ASSERT_EQ(plan.Views().size(), 2U);
  for (const Plan::View & view : plan.Views())
  {
    EXPECT_EQ(view.chain.Model()->GetGrain(0) > 4, view.box.lower[0] > 0);
  }
}

TEST(ScanArea, AScreenWithoutTissueHasNone)
{
  PixelBuffer picture(Box::OfSize(512, 384));
  DrawScreen(picture);
  EXPECT_EQ(FindScanArea(picture.Span()).Count(), 0);
}

TEST(ScanArea, APatchOfStrongerSpeckleHoldsNoMarks)
{
  const Scan scan = UniformScan(SmallScanner(512, 384));
  GreyImage  levels = scan.speckled;
  for (const auto [x, y, z] : Positions(Box::OfSize(90, 90).Shifted({ 200, 150, 0 })))
  {
    levels.At(x, y) = 130 + 3 * (levels.At(x, y) - scan.truth.At(x, y));
  }
  EXPECT_GT(FindScanArea(ToBytes(levels).Span()).Count(), 512 * 384 - 100);
}

TEST(ScanArea, TheDarkPartOfAnEnvelopeIsTissue)
{
  Scanner scanner = SmallScanner();
  scanner.envelope = true;
  scanner.halfAngle = 0.6;
  const Scan     scan = PhantomScan(scanner);
  const BitImage area = FindScanArea(scan.speckled.Span());
  EXPECT_NEAR(static_cast<double>(area.Count()) /
                static_cast<double>(std::count(scan.inside.Bytes().begin(), scan.inside.Bytes().end(), 1)),
              1,
              0.02);
}
} // namespace
} // namespace despeckle::test
