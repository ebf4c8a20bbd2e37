#include "TestSupport.h"
#include "despecklePyramid.h"

#include <map>

namespace despeckle::test
{
namespace
{
TEST(Transform, MatchesPyWavelets)
{
  const std::map<std::string, std::array<double, 7>> expected{
#include "PyWaveletsBands.inc"
  };
  ASSERT_EQ(expected.size(), Wavelet::Names().size());
  OnEachTarget([&] {
    for (const auto & [name, bands] : expected)
    {
      Workspace       workspace;
      const Transform transform(Wavelet(name), 2);
      const Box       second = BoxAt({ 5, 2, 0 });
      const Box       first = transform.SourceOf(second, 2);
      const Plane     picture = workspace.NewPlane(transform.SourceOf(first, 1));
      for (const Index at : Positions(picture.box))
      {
        const Coordinate x = at[0] & 7;
        const Coordinate y = at[1] & 7;
        *picture.At(at) = static_cast<float>((x * 7 + y * 13 + x * y * y * 5) % 17);
      }
      std::array<Bands, 2> levels{ transform.NewDetails(first, workspace), transform.NewDetails(second, workspace) };
      levels[0][0] = workspace.NewPlane(first);
      levels[1][0] = workspace.NewPlane(second);
      transform.Analyze(picture, 1, levels[0], workspace);
      transform.Analyze(levels[0][0], 2, levels[1], workspace);
      for (std::size_t k = 0; k < 7; ++k)
      {
        EXPECT_NEAR(*(k < 6 ? levels[k / 3][1 + k % 3] : levels[1][0]).At(5, 2, 0), bands[k], 2e-5)
          << name << " band " << k;
      }
    }
  });
}

TEST(Transform, ReconstructsAnyBox)
{
  OnEachTarget([] {
    Random random(1);
    for (const std::string & name : Wavelet::Names())
    {
      for (const auto sampling :
           { Transform::Sampling::Undecimated, Transform::Sampling::Decimated, Transform::Sampling::Smooth })
      {
        Workspace       workspace;
        const Wavelet   wavelet(name);
        const Transform transform(wavelet, wavelet.Length() <= 6 ? random.Integer(2, 3) : 2, sampling);
        const unsigned  level = random.Integer(1, 2);
        const Plane     result = workspace.NewPlane(RandomBox(random, transform.Dimensions()));
        const Box       coefficients = transform.CoefficientsFor(result.box, level);
        const Plane     source = RandomPlane(transform.SourceOf(coefficients, level), random, workspace);
        Bands           bands = transform.NewDetails(coefficients, workspace);
        bands[0] = workspace.NewPlane(coefficients);
        transform.Analyze(source, level, bands, workspace);
        transform.Synthesize(bands, level, result, workspace);
        EXPECT_LT(LargestError(result, [&](auto... at) { return *source.At(at...); }), 2e-4) << name;
      }
    }
  });
}

TEST(Transform, ALoneCoefficientLeavesNoSquare)
{
  // The largest step between neighbours, over the peak.
  const auto steepness = [](Transform::Sampling sampling) {
    Workspace         workspace;
    const PyramidPlan plan{ Transform(Wavelet("haar"), 2, sampling), 4 };
    const Plane       result = workspace.NewPlane(Box::OfSize(96, 96));
    const Plane       zeros = workspace.NewPlane(result.box.Grown(plan.Halo()));
    Fill(zeros, 0);
    const Pyramid pyramid(plan, zeros, result.box, workspace);
    pyramid.Reconstruct(pyramid.LowBand(), result, [](unsigned level, const Bands & details) {
      *details[1].At(40, 40, 0) = level == 4 ? 1 : 0;
      return details;
    });
    const auto right = [&](Coordinate x, Coordinate y, Coordinate) { return *result.At((x + 1) % 96, y, 0); };
    return LargestError(result, right) / LargestError(result, [](auto...) { return 0; });
  };
  EXPECT_NEAR(steepness(Transform::Sampling::Undecimated), 2, 1e-4);
  EXPECT_LT(steepness(Transform::Sampling::Smooth), 0.4);
}

TEST(Transform, NamesAnUnknownWavelet)
{
  EXPECT_THROW(Wavelet("db99"), std::invalid_argument);
}
} // namespace
} // namespace despeckle::test
