#include "Foci.h"
#include "despeckleLearned.h"
#include "despeckleLlmmse.h"
#include "despeckleNaturalLook.h"
#include "despeckleSteps.h"

namespace despeckle::test
{
namespace
{
template <typename TOptions>
struct Natural
{
  static AlgorithmPointer
  Prepare(Survey & survey)
  {
    static AlgorithmPointer              clean;
    static std::vector<AlgorithmPointer> retouches(1);
    clean = TOptions().Prepare(survey);
    retouches[0] = NaturalRetouch(survey);
    return std::make_unique<Steps>(*clean, retouches);
  }
};

template <typename TOptions>
class NaturalLook : public ::testing::Test
{};
using SomeOptions = ::testing::Types<LlmmseOptions, LearnedOptions>;
TYPED_TEST_SUITE(NaturalLook, SomeOptions, );

TYPED_TEST(NaturalLook, LeavesAboutAThirdOfAnySpeckleAndItsMean)
{
  for (const auto & [looks, envelope] : { std::pair(1, false), { 4, false }, { 1, true } })
  {
    Scanner scanner = SmallScanner(384, 256);
    scanner.looks = looks;
    scanner.envelope = envelope;
    const Scan      scan = UniformScan(scanner);
    const GreyImage result = Filtered(scan.speckled, Natural<TypeParam>());
    const double    deviation = RmsDifference(scan.speckled, scan.truth);
    EXPECT_NEAR(RmsDifference(result, scan.truth) / deviation, 0.36, 0.09) << looks << ' ' << envelope;
    EXPECT_NEAR(MeanDifference(result, scan.speckled, 1) / deviation, 0, 0.04) << looks << ' ' << envelope;
  }
}

TYPED_TEST(NaturalLook, KeepsEchoesThatStandOut)
{
  EXPECT_GT(ShareOfFociKept(Natural<TypeParam>(), 14), 0.85);
  EXPECT_GT(ShareOfFociKept(Natural<TypeParam>(), 18), 0.95);
}

TYPED_TEST(NaturalLook, LiesBetweenTheInputAndTheCleanLook)
{
  const GreyImage input = PhantomScan(SmallScanner()).speckled;
  const GreyImage clean = Filtered(input, TypeParam());
  const GreyImage natural = Filtered(input, Natural<TypeParam>());
  for (const auto [x, y, z] : Positions(input.Bounds()))
  {
    ASSERT_LT((natural.At(x, y) - input.At(x, y)) * (natural.At(x, y) - clean.At(x, y)), 0.01) << x << ' ' << y;
  }
}

TYPED_TEST(NaturalLook, TheBrightSideOfAnEdgeIsNoEcho)
{
  const Scan      scan = ScanOf([](double x, double) { return x < 128 ? -25.0 : 0.0; }, SmallScanner(256, 384));
  const GreyImage result = Filtered(scan.speckled, Natural<TypeParam>());
  const Box       rim = Box::OfSize(12, 384).Shifted({ 136, 0, 0 });
  EXPECT_LT(RmsDifference(result, scan.truth, rim), 0.5 * RmsDifference(scan.speckled, scan.truth, rim));
}
} // namespace
} // namespace despeckle::test
