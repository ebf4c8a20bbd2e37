#include "FilterSupport.h"
#include "Series.h"
#include "itkUltrasoundDespeckleImageFilter.h"

namespace despeckle::test
{
namespace
{
/** A clip with its neighbours, and frame by frame. */
struct BothWays
{
  explicit BothWays(const GreyImage & clip, const char * method = Parameter::Automatic)
    : together(Through(ClipOf(clip), WithNeighbours(4, method)))
    , alone(Through(ClipOf(clip), WithNeighbours(0, method)))
  {}

  GreyImage together;
  GreyImage alone;
};

TEST(Clip, NeighboursLowerTheErrorOfEveryFrameAndTheFlicker)
{
  const Scan scan = MovingScan(10, 0.4);
  for (const char * method : { "learned", "llmmse", "wavelet-shrinkage", "wavelet-bilateral", "block-fusion" })
  {
    const BothWays results(scan.speckled, method);
    for (Coordinate frame = 0; frame < 10; ++frame)
    {
      const Box box = SliceOf(scan.truth, frame);
      EXPECT_LT(RmsDifference(results.together, scan.truth, box), RmsDifference(results.alone, scan.truth, box))
        << method << frame;
    }
    EXPECT_LT(RmsDifference(results.together, scan.truth), 0.95 * RmsDifference(results.alone, scan.truth)) << method;
    EXPECT_LT(Flicker(results.together, scan.truth), 0.8 * Flicker(results.alone, scan.truth)) << method;
  }
}

TEST(Clip, OnlyAutoTakesNeighboursUnasked)
{
  const GreyImage clip = MovingScan(6, 0.4).speckled;
  const BothWays  results(clip);
  EXPECT_TRUE(Through(ClipOf(clip), {}).levels == results.together.levels);
  EXPECT_TRUE(Through(ClipOf(clip), { "learned" }).levels == results.alone.levels);
}

TEST(Clip, SpeckleThatIsNotRenewedOrFramesOutOfStepDoNoHarm)
{
  const Scan                    lasting = MovingScan(8, 1);
  const Scan                    fresh = MovingScan(24, 0.5);
  const std::vector<Coordinate> uneven{ 0, 1, 1, 2, 7, 8, 8, 8, 9, 16, 17, 23 };
  for (const auto & [clip, truth] : { std::pair(lasting.speckled, lasting.truth),
                                      std::pair(Picked(fresh.speckled, uneven), Picked(fresh.truth, uneven)) })
  {
    const BothWays results(clip);
    EXPECT_LT(RmsDifference(results.together, truth), RmsDifference(results.alone, truth));
  }
}

TEST(Clip, AFrozenPictureIsFilteredAsIfAlone)
{
  const GreyImage clip = Picked(MovingScan(3, 0.4).speckled, { 0, 1, 2, 2, 2, 2, 2, 2, 2, 2 });
  const BothWays  results(clip);
  EXPECT_GT(LargestDifference(results.together, results.alone, SliceOf(clip, 2)), 5);
  EXPECT_LT(LargestDifference(results.together, results.alone, SliceOf(clip, 6).Union(SliceOf(clip, 9))), 0.01);
}

TEST(Clip, NothingCrossesACut)
{
  const GreyImage before = MovingScan(10, 0.4).speckled;
  Settings        settings;
  settings.model = ModelOf(before);
  GreyImage cut = before;
  for (const auto [x, y, z] : Positions(cut.Bounds().Grown({ 0, 0, -5 }, {})))
  {
    cut.At({ x, y, z }) = before.At({ x, cut.size[1] - 1 - y, z });
  }
  const GreyImage firstScene = Through(ClipOf(Picked(before, { 0, 1, 2, 3, 4 })), settings);
  EXPECT_LT(LargestDifference(Through(ClipOf(cut), settings), firstScene, firstScene.Bounds()), 0.5);
}

TEST(Clip, ASpotInOneFrameStaysThereAndNowhereElse)
{
  const GreyImage plain = MovingScan(9, 0.4).speckled;
  GreyImage       clip = plain;
  const Index     spot{ 60, 170, 4 };
  const Box       around = BoxAt(spot).Grown({ 12, 8, 0 });
  for (const auto [x, y, z] : Positions(around))
  {
    const double echo = 215 * std::exp(-std::pow((x - spot[0]) / 6.0, 2) - std::pow((y - spot[1]) / 3.0, 2));
    clip.At({ x, y, z }) = std::max(clip.At({ x, y, z }), static_cast<float>(echo));
  }
  const BothWays results(clip);
  const BothWays without(plain);
  const double   height = results.alone.At(spot) - without.alone.At(spot);
  ASSERT_GT(height, 80);
  EXPECT_NEAR(results.together.At(spot), results.alone.At(spot), 0.04 * height);
  for (const Coordinate away : { -4, -2, -1, 1, 2, 4 })
  {
    EXPECT_LT(LargestDifference(results.together, without.together, around.Shifted({ 0, 0, away })), 0.04 * height)
      << away;
  }
}

TEST(Clip, AValveIsNeitherSoftenedNorDoubled)
{
  Scanner scanner = SmallScanner();
  scanner.slices = 9;
  scanner.motion = { [](double x, double y, double) { return std::array{ x, y }; }, 0.5 };
  const auto valveAt = [](double frame) { return 60 + 9 * frame; };
  for (const double level : { 3, -10 })
  {
    const auto heart = [&](double x, double y, double frame) {
      return std::abs(x - 128) > 60 ? 0 : (std::abs(y - valveAt(frame)) < 1.5 ? level : -22.0);
    };
    Random         random(1);
    const Scan     scan = SimulateVolume(heart, scanner, random);
    const BothWays results(scan.speckled);
    const double   height = scan.truth.At(128, 60) - scan.truth.At(128, 20);
    // Over all frames, where the valve is so many frames later.
    const auto change = [&](double later) {
      double sum = 0;
      for (Coordinate frame = 0; frame < 9; ++frame)
      {
        const Box line =
          Box::OfSize(80, 1).Shifted({ 88, std::lround(valveAt(static_cast<double>(frame) + later)), frame });
        sum += MeanDifference(results.together, results.alone, 1, line) / 9;
      }
      return sum / height;
    };
    EXPECT_GT(change(0), level > 0 ? -0.03 : -0.1) << level;
    for (const double later : { -2, -1, 1, 2 })
    {
      EXPECT_LT(change(later), 0.02) << level << ' ' << later;
    }
  }
}

TEST(Clip, EachFrameKeepsItsOwnBrightness)
{
  GreyImage clip = MovingScan(9, 0.4).speckled;
  for (const Index at : Positions(SliceOf(clip, 4)))
  {
    clip.At(at) += 8;
  }
  const BothWays results(clip);
  for (const Coordinate frame : { 3, 4, 5 })
  {
    EXPECT_NEAR(MeanDifference(results.together, results.alone, 1, SliceOf(clip, frame)), 0, 0.4) << frame;
  }
}

TEST(Clip, WhatIsMaskedInOneFrameReachesNoOther)
{
  GreyImage         clip = MovingScan(7, 0.4).speckled;
  const PixelBuffer mask(clip.Bounds());
  FillBytes(mask.Span(), clip.Bounds(), 1);
  const Box flow = Box::OfSize(41, 27).Shifted({ 101, 77, 3 });
  FillBytes(mask.Span(), flow, 0);
  const Masking masking = MaskingBy(SourceOf(mask.Span()), ClipOf(clip));
  for (const Look look : { Look::Clean, Look::Natural })
  {
    Settings settings;
    settings.look = look;
    GreyImage expected = Through(ClipOf(clip), settings, masking);
    for (const Index at : Positions(flow))
    {
      // Too faint to disagree.
      expected.At(at) = clip.At(at) += 9;
    }
    EXPECT_TRUE(Through(ClipOf(clip), settings, masking).levels == expected.levels);
  }
}

TEST(Clip, ThreadsOrderAndStreamDivisionsChangeNoBit)
{
  const GreyImage clip = MovingScan(14, 0.4).speckled;
  Settings        settings;
  settings.model = ModelOf(clip);
  const GreyImage expected = Through(ClipOf(clip), settings);
  Source          inOrder = ClipOf(clip);
  inOrder.access = Source::Access::InOrder;
  EXPECT_TRUE(Through(ClipOf(clip), settings, { Masking::Mode::None }, 5).levels == expected.levels);
  EXPECT_TRUE(Through(inOrder, settings, { Masking::Mode::None }, 3).levels == expected.levels);

  // The frames as slices, as times, and as both.
  using Image = itk::Image<float, 4>;
  for (const auto & [slices, divisions] : { std::pair(14U, 5U), std::pair(1U, 14U), std::pair(7U, 2U) })
  {
    const auto image = NewImage<Image>(Image::RegionType(Image::SizeType{ { 250, 190, slices, 14 / slices } }));
    std::copy(clip.levels.begin(), clip.levels.end(), image->GetBufferPointer());
    const auto rationer = Rationed(image.GetPointer());
    auto       filter = itk::UltrasoundDespeckleImageFilter<Image>::New();
    filter->SetInput(rationer->GetOutput());
    filter->SetSpeckleModel(*settings.model);
    filter->FindScanAreaOff();
    filter->SliceBySliceOn();
    EXPECT_TRUE(PixelsOf(Streamed(filter->GetOutput(), divisions).GetPointer()) == expected.levels) << slices;
    EXPECT_TRUE(divisions == 2 || rationer->requests.back().GetNumberOfPixels() < clip.levels.size());
  }
}

TEST(Clip, AnySizeAndAnyEnvelopeGivesNumbers)
{
  Random random(3);
  for (int turn = 0; turn < 12; ++turn)
  {
    Scanner scanner = SmallScanner(random.Integer(1, 140), random.Integer(1, 70));
    scanner.slices = random.Integer(2, 5);
    scanner.envelope = random.Chance(0.5);
    scanner.motion = { [](double x, double y, double frame) { return std::array{ x + frame, y }; }, random.Uniform() };
    const Scan scan = SimulateVolume([](double x, double, double) { return x > 40 ? 0.0 : -12.0; }, scanner, random);
    const GreyImage result = Through(ClipOf(scan.speckled), WithNeighbours(random.Integer(1, 16)));
    EXPECT_LE(RmsDifference(result, scan.truth), RmsDifference(scan.speckled, scan.truth)) << turn;
  }
}
} // namespace
} // namespace despeckle::test
