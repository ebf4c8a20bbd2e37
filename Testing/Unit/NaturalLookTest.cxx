#include "Foci.h"
#include "despeckleKeptTexture.h"
#include "despeckleLearned.h"
#include "despeckleLlmmse.h"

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
    static AlgorithmPointer           clean;
    static std::optional<KeptTexture> look;
    clean = TOptions().Prepare(survey);
    return look.emplace(survey, KeptTexture::SharesFor(Look::Natural, survey.Model(), 1)).Of(*clean);
  }
};

/** A method that takes everything, so that the look alone is seen. */
struct Black final : Algorithm
{
  static AlgorithmPointer
  Prepare(Survey &)
  {
    return std::make_unique<Black>();
  }

  Index
  Halo() const override
  {
    return {};
  }

  void
  FilterTile(const Plane &, const Plane & result, Workspace &) const override
  {
    Fill(result, 0);
  }
};

TEST(TheNaturalBlend, IsOneLinearFilterOfWhatWasRemoved)
{
  const GreyImage    input = PhantomScan(SmallScanner()).speckled;
  const GreyImage    result = Filtered(input, Natural<Black>());
  const SpeckleModel model = ModelOf(input);
  const double       taken = 0.7 + 0.3 * model.GetHomogeneity();
  const std::array   deviations{ model.GetGrain(0) / 2, model.GetGrain(1) / 2 };
  const Index        reach{ std::lround(2.5 * deviations[0]), std::lround(2.5 * deviations[1]), 0 };
  for (const auto [x, y, z] : Positions(input.Bounds()))
  {
    double sum = 0;
    double weights = 0;
    for (const auto [dx, dy, dz] : Positions(BoxAt({}).Grown(reach)))
    {
      const double weight = std::exp(-0.5 * (std::pow(static_cast<double>(dx) / deviations[0], 2) +
                                             std::pow(static_cast<double>(dy) / deviations[1], 2)));
      sum += input.Bounds().Contains(BoxAt({ x + dx, y + dy, z })) ? weight * input.At(x + dx, y + dy) : 0;
      weights += weight;
    }
    ASSERT_NEAR(result.At(x, y), (1 - 0.85 * taken) * input.At(x, y) + 0.6 * taken * sum / weights, 1e-3)
      << x << ' ' << y;
  }
}

template <typename TOptions>
class TheNaturalLook : public ::testing::Test
{};
using SomeOptions = ::testing::Types<LlmmseOptions, LearnedOptions>;
TYPED_TEST_SUITE(TheNaturalLook, SomeOptions, );

TYPED_TEST(TheNaturalLook, LeavesAboutHalfOfAnySpeckleAndItsMean)
{
  for (const auto & [looks, envelope] : { std::pair(1, false), { 4, false }, { 1, true } })
  {
    Scanner scanner = SmallScanner(384, 256);
    scanner.looks = looks;
    scanner.envelope = envelope;
    const Scan      scan = UniformScan(scanner);
    const GreyImage result = Filtered(scan.speckled, Natural<TypeParam>());
    const double    deviation = RmsDifference(scan.speckled, scan.truth);
    EXPECT_NEAR(RmsDifference(result, scan.truth) / deviation, 0.5, 0.09) << looks << ' ' << envelope;
    EXPECT_NEAR(MeanDifference(result, scan.speckled, 1) / deviation, 0, 0.04) << looks << ' ' << envelope;
  }
}

TYPED_TEST(TheNaturalLook, MakesHardlyADotOfChancePeaks)
{
  for (const int looks : { 1, 4 })
  {
    Scanner scanner = SmallScanner(512, 384);
    scanner.looks = looks;
    const Scan      scan = UniformScan(scanner);
    const GreyImage result = Filtered(scan.speckled, Natural<TypeParam>());
    // The highest of so many Gaussian grains is expected at about 4.2 deviations.
    const double bright = 4.5 * RmsDifference(result, scan.truth);
    const auto   heightAt = [&](const Index & at) { return result.At(at) - scan.truth.At(at); };
    int          dots = 0;
    for (const Index at : Positions(result.Bounds()))
    {
      bool isDot = heightAt(at) > bright;
      for (const Index near : Positions(BoxAt(at).Grown({ 2, 2, 0 }).Intersection(result.Bounds())))
      {
        isDot = isDot && heightAt(near) <= heightAt(at);
      }
      dots += isDot ? 1 : 0;
    }
    EXPECT_LE(dots, 3) << looks;
  }
}

TYPED_TEST(TheNaturalLook, KeepsAnEvenShareOfTheTexture)
{
  const Scan          scan = UniformScan(SmallScanner(480, 360));
  const GreyImage     result = Filtered(scan.speckled, Natural<TypeParam>());
  std::vector<double> shares;
  for (const Index place : Positions(Box::OfSize(8, 6)))
  {
    const Box window = BoxAt(place).Pixels({ 60, 60, 1 });
    shares.push_back(RmsDifference(result, scan.truth, window) / RmsDifference(scan.speckled, scan.truth, window));
  }
  const auto [least, most] = std::minmax_element(shares.begin(), shares.end());
  EXPECT_LT(*most - *least, 0.15);
}

TEST(TheNaturalBlend, KeepsEchoesThatStandOut)
{
  EXPECT_GT(ShareOfFociKept(Natural<LearnedOptions>(), 14), 0.85);
  EXPECT_GT(ShareOfFociKept(Natural<LearnedOptions>(), 18), 0.95);
  EXPECT_GT(ShareOfFociKept(Natural<LlmmseOptions>(), 14), ShareOfFociKept(LlmmseOptions(), 14) + 0.1);
}
} // namespace
} // namespace despeckle::test
