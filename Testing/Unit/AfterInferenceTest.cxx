#include "TestSupport.h"
#include "despeckleFaintDetail.h"
#include "despeckleRangeBound.h"

namespace despeckle::test
{
namespace
{
/** The share that is left of a wave of 8 samples, in speckle of deviation 1. */
double
ShareOfWaveKept(double amplitude)
{
  Workspace   workspace;
  const Plane wave = workspace.NewPlane(Box::OfSize(160, 40));
  for (const Index at : Positions(wave.box))
  {
    *wave.At(at) = static_cast<float>(100 + amplitude * std::sin(Pi * static_cast<double>(at[0]) / 4));
  }
  const Plane result = workspace.NewPlane(wave.box);
  DampFaintDetail(wave, 1, result, workspace);
  return (*result.At(82, 20, 0) - *result.At(86, 20, 0)) / (2 * amplitude);
}

TEST(FaintDetail, FaintDetailFadesAsByAWienerFilter)
{
  for (const double amplitude : { 0.05, 0.2, 0.4 })
  {
    const double power = amplitude * amplitude / 2;
    EXPECT_NEAR(ShareOfWaveKept(amplitude), power / (power + 0.25 * 0.25), 0.03) << amplitude;
  }
  EXPECT_GT(ShareOfWaveKept(2), 0.99);
}

TEST(FaintDetail, ALoneStrongEchoIsNotDamped)
{
  Workspace   workspace;
  const Plane echo = workspace.NewPlane(Box::OfSize(100, 100));
  Fill(echo, 0);
  Fill(echo.Part(Box::OfSize(4, 3).Shifted({ 51, 50, 0 })), 2.5);
  const Plane result = workspace.NewPlane(echo.box);
  DampFaintDetail(echo, 1, result, workspace);
  EXPECT_GT(*result.At(52, 51, 0), 0.95 * 2.5);
}

TEST(RangeBound, TheRangeIsThatOfTheSquaresAround)
{
  Workspace   workspace;
  Random      random(3);
  const Box   box = Box::OfSize(20, 12).Shifted({ -6, 4, 0 });
  const Plane before = RandomPlane(box.Grown(AlongAxes(RangeReach, 2)), random, workspace, -1, 1);
  const Plane wanted = RandomPlane(box, random, workspace, -3, 3);
  const Plane after = workspace.NewPlane(box);
  Copy(wanted, after);
  KeepWithinRange(before, after, workspace);
  for (const Index at : Positions(box))
  {
    std::vector<float> around;
    for (const Index near : Positions(BoxAt(at).Cells({ 2, 2, 1 }).Pixels({ 2, 2, 1 }).Grown(AlongAxes(RangeReach, 2))))
    {
      around.push_back(*before.At(near));
    }
    const auto [lowest, highest] = std::minmax_element(around.begin(), around.end());
    ASSERT_EQ(*after.At(at), std::clamp(*wanted.At(at), *lowest, *highest));
  }
}
} // namespace
} // namespace despeckle::test
