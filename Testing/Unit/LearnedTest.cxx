#include "TestSupport.h"
#include "despeckleLearned.h"
#include "despeckleNetwork.h"

namespace despeckle::test
{
namespace
{
TEST(Learned, TheNetworkMatchesPyTorchOnEachTarget)
{
  const std::vector<double> expected{
#include "PyTorchOutputs.inc"
  };
  const Box outputs = Box::OfSize(12, 8).Shifted({ 24, 24, 0 });
  const Box read = network::InputsFor(outputs);
  ASSERT_EQ(read.Count(), 64 * 60);
  OnEachTarget([&] {
    Workspace        workspace;
    const FeatureMap inputs(read, 8, workspace);
    for (const auto [x, y, channel] : Positions(Box::OfSize(64, 60, 8)))
    {
      inputs.At(read.lower[0] + x, read.lower[1] + y, 0)[channel] =
        static_cast<float>((x * 7 + y * 13 + channel * 5 + x * y) % 17 - 8) / 6 + (x > 33 ? 1.0F : 0.0F);
    }
    const FeatureMap result = network::Run(inputs, outputs, workspace);
    for (const auto [x, y, z] : Positions(outputs))
    {
      for (Coordinate channel = 0; channel < 4; ++channel)
      {
        EXPECT_NEAR(result.At(x, y, z)[channel], expected[4 * outputs.Offset(x, y, z) + channel], 1e-4);
      }
    }
  });
}

Scanner
ScannerWithPulse(double pulse)
{
  Scanner scanner = SmallScanner(512, 384);
  scanner.pulseLength = pulse;
  scanner.beamWidth = 2 * pulse;
  return scanner;
}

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

TEST(Learned, APictureWithNoSpeckleComesBack)
{
  const GreyImage clean = PhantomScan(ScannerWithPulse(1)).truth;
  EXPECT_GT(20 * std::log10(255 / RmsDifference(Filtered(clean, LearnedOptions()), clean)), 38);
}
} // namespace
} // namespace despeckle::test
