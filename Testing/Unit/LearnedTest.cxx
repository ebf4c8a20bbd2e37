#include "Foci.h"
#include "despeckleLearned.h"
#include "despeckleLlmmse.h"

namespace despeckle::test
{
namespace
{
TEST(Learned, InventsNothingInUniformSpeckle)
{
  for (const double pulse : { 0.5, 1.0, 2.0, 4.0 })
  {
    const Scan      scan = UniformScan(ScannerWithPulse(pulse));
    const GreyImage result = Filtered(scan.speckled, LearnedOptions());
    const double    limit = 0.6 * RmsDifference(scan.speckled, scan.truth);
    Coordinate      beyond = 0;
    for (const auto [x, y, z] : Positions(result.Bounds()))
    {
      beyond += std::abs(result.At(x, y) - scan.truth.At(x, y)) > limit ? 1 : 0;
    }
    EXPECT_LE(beyond * 1000, result.Bounds().Count()) << pulse;
  }
}

TEST(Learned, DrawsNoWallAroundCysts)
{
  // Twelve cysts in each of four scans, so that a ring's mean shows a habit and not chance.
  const auto fromRim = [](double x, double y) {
    return std::hypot(std::fmod(x + 1280, 128) - 64, std::fmod(y + 1280, 128) - 64) - 25;
  };
  std::array<std::array<double, 2>, 10> rings{};
  for (unsigned seed = 1; seed <= 4; ++seed)
  {
    const Scan scan =
      ScanOf([&](double x, double y) { return fromRim(x, y) < 0 ? -60.0 : 0.0; }, ScannerWithPulse(1), seed);
    const GreyImage result = Filtered(scan.speckled, LearnedOptions());
    const double    deviation = RmsDifference(scan.speckled, scan.truth, Box::OfSize(512, 30));
    for (const auto [x, y, z] : Positions(result.Bounds()))
    {
      const double ring = fromRim(static_cast<double>(x), static_cast<double>(y)) / 2;
      if (ring >= 0 && ring < rings.size())
      {
        rings[static_cast<std::size_t>(ring)][0] += (result.At(x, y) - scan.truth.At(0, 0)) / deviation;
        rings[static_cast<std::size_t>(ring)][1] += 1;
      }
    }
  }
  for (const auto & [sum, count] : rings)
  {
    EXPECT_LT(sum / count, 0.08);
  }
}

TEST(Learned, KeepsSmallBrightEchoes)
{
  EXPECT_GT(ShareOfFociKept(LearnedOptions(), 14), 0.6);
  EXPECT_GT(ShareOfFociKept(LearnedOptions(), 18), 0.85);
}

TEST(Learned, GivesASoftMarginNoOutline)
{
  // Counted pixel by pixel, since a sharp outline that wanders would pass for a soft one in the mean.
  const auto onTheSlope = [](const GreyImage & picture, float low, float high) {
    return static_cast<double>(std::count_if(picture.levels.begin(), picture.levels.end(), [=](float level) {
      return std::abs(level - (low + high) / 2) < 0.3 * (high - low);
    }));
  };
  for (const double width : { 16.0, 32.0 })
  {
    const auto scene = [=](double x, double) {
      return -12 * std::clamp((std::abs(x - 256) - 128) / width + 0.5, 0.0, 1.0);
    };
    const Scan  scan = ScanOf(scene, ScannerWithPulse(1));
    const float low = scan.truth.At(20, 190);
    const float high = scan.truth.At(256, 190);
    EXPECT_GT(onTheSlope(Filtered(scan.speckled, LearnedOptions()), low, high),
              0.75 * onTheSlope(scan.truth, low, high))
      << width;
  }
}

TEST(Learned, BeatsLlmmseOnAnEnvelope)
{
  for (const double pulse : { 0.5, 1.0 })
  {
    Scanner scanner = ScannerWithPulse(pulse);
    scanner.envelope = true;
    // In one scan, half of the squared error can be the chance height of one point target.
    double learned = 0;
    double llmmse = 0;
    for (unsigned seed = 1; seed <= 8; ++seed)
    {
      const Scan scan = PhantomScan(scanner, seed);
      learned += RmsDifference(Filtered(scan.speckled, LearnedOptions()), scan.truth);
      llmmse += RmsDifference(Filtered(scan.speckled, LlmmseOptions()), scan.truth);
    }
    EXPECT_LT(learned, llmmse) << pulse;
  }
}

TEST(Learned, AnEnvelopesPeakDoesNotGrow)
{
  Scanner scanner = ScannerWithPulse(0.5);
  scanner.envelope = true;
  const auto peakOf = [](const GreyImage & picture) {
    return *std::max_element(picture.levels.begin(), picture.levels.end());
  };
  const GreyImage envelope = PhantomScan(scanner).speckled;
  EXPECT_LE(peakOf(Filtered(envelope, LearnedOptions())), peakOf(envelope));
}

TEST(Learned, APictureWithNoSpeckleComesBack)
{
  const GreyImage clean = PhantomScan(ScannerWithPulse(1)).truth;
  EXPECT_GT(20 * std::log10(255 / RmsDifference(Filtered(clean, LearnedOptions()), clean)), 38);
}
} // namespace
} // namespace despeckle::test
