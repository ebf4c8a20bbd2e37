#include "TestSupport.h"
#include "despeckleBlockFusion.h"
#include "despeckleLearned.h"
#include "despeckleLlmmse.h"
#include "despeckleWaveletBilateral.h"
#include "despeckleWaveletShrinkage.h"

namespace despeckle::test
{
namespace
{
template <typename TOptions>
class Quality : public ::testing::Test
{};
using AllOptions =
  ::testing::Types<LlmmseOptions, WaveletShrinkageOptions, WaveletBilateralOptions, BlockFusionOptions, LearnedOptions>;
TYPED_TEST_SUITE(Quality, AllOptions, );

TYPED_TEST(Quality, GainsSevenDecibelsWithoutBiasOnEachTarget)
{
  const Scan scan = PhantomScan(SmallScanner(400, 300));
  OnEachTarget([&] {
    const GreyImage result = Filtered(scan.speckled, TypeParam());
    EXPECT_GT(20 * std::log10(RmsDifference(scan.speckled, scan.truth) / RmsDifference(result, scan.truth)), 7);
    EXPECT_NEAR(MeanDifference(result, scan.truth, 1), 0, 0.8);
  });
}

TYPED_TEST(Quality, SmoothsAnEnvelopeAndKeepsItsMean)
{
  Scanner scanner = SmallScanner(320, 256);
  scanner.envelope = true;
  const Scan      scan = ScanOf([](double x, double) { return x < 160 ? -10.0 : 10.0; }, scanner);
  const GreyImage result = Filtered(scan.speckled, TypeParam());
  for (const Coordinate left : { 0, 200 })
  {
    const Box half = Box::OfSize(120, 256).Shifted({ left, 0, 0 });
    EXPECT_LT(RmsDifference(result, scan.truth, half), 0.35 * RmsDifference(scan.speckled, scan.truth, half));
    EXPECT_NEAR(MeanDifference(result, scan.truth, 1, half) / scan.truth.At(left + 60, 100), 0, 0.05);
  }
}

TYPED_TEST(Quality, LeavesNoGridOfSeams)
{
  const GreyImage        result = Filtered(UniformScan(SmallScanner(384, 384)).speckled, TypeParam());
  std::array<double, 16> steps{};
  for (const auto [x, y, z] : Positions(Box::OfSize(368, 368)))
  {
    steps[x % 16] += std::abs(result.At(x + 1, y) - result.At(x, y)) + std::abs(result.At(y, x + 1) - result.At(y, x));
  }
  EXPECT_LT(*std::max_element(steps.begin(), steps.end()), 1.4 * *std::min_element(steps.begin(), steps.end()));
}

TEST(WaveletShrinkage, EveryRuleAndOperatorHelpsByDefault)
{
  const Scan scan = PhantomScan(SmallScanner());
  for (std::uint8_t k = 0; k < 16; ++k)
  {
    const WaveletShrinkageOptions options{
      "auto", 0, static_cast<ThresholdRule>(k / 4), static_cast<ShrinkOperator>(k % 4)
    };
    EXPECT_LT(RmsDifference(Filtered(scan.speckled, options), scan.truth),
              0.8 * RmsDifference(scan.speckled, scan.truth))
      << int{ k };
  }
}

TEST(WaveletShrinkage, TheLogarithmOfZerosStaysFiniteAndUnbiased)
{
  GreyImage picture = PhantomScan(SmallScanner()).speckled;
  for (std::size_t k = 0; k < picture.levels.size(); k += 37)
  {
    picture.levels[k] = 0;
  }
  WaveletShrinkageOptions options;
  options.logarithm = LogarithmUse::On;
  const GreyImage result = Filtered(picture, options);
  EXPECT_NEAR(MeanDifference(result, picture, 1), 0, 0.01);
  EXPECT_GT(RmsDifference(result, picture), 10);
}
} // namespace
} // namespace despeckle::test
