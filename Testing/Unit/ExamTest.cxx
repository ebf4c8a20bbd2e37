#include "Series.h"
#include "despeckleExamFollower.h"

namespace despeckle::test
{
namespace
{
using Names = Hints::Names;

/** The looks at which the decision changed. */
std::vector<int>
ChangesOver(int looks, const std::function<double(int)> & logitAt)
{
  ExamFollower     follower({}, Names::Nothing);
  std::vector<int> changes;
  for (int look = 0; look < looks; ++look)
  {
    const bool wasLung = follower.Decision().IsLung();
    follower.Add(logitAt(look));
    changes.insert(changes.end(), follower.Decision().IsLung() != wasLung ? 1 : 0, look);
  }
  return changes;
}

TEST(Exam, TheOptionGoesBeforeTheHeaderAndThatBeforeThePixels)
{
  EXPECT_FALSE(ExamDecision::WithoutPixels(Exam::General, Names::Lung).value().IsLung());
  EXPECT_TRUE(ExamDecision::WithoutPixels(Exam::Lung, Names::OtherOrgan).value().IsLung());
  EXPECT_EQ(ExamDecision::WithoutPixels(Exam::Automatic, Names::Lung).value().Text(), "lung, by the header");
  EXPECT_FALSE(ExamDecision::WithoutPixels(Exam::Automatic, Names::OtherOrgan).has_value());
}

TEST(Exam, AClipIsSparedInDoubtAndAPresetIsNoVeto)
{
  EXPECT_TRUE(ExamDecision::FromPixels(0, Names::Nothing).IsLung());
  EXPECT_FALSE(ExamDecision::FromPixels(0, Names::OtherOrgan).IsLung());
  EXPECT_TRUE(ExamDecision::FromPixels(3, Names::OtherOrgan).IsLung());
}

TEST(Exam, AStreamSparesALungSoonAndLetsGoOfItLate)
{
  const std::vector<int> changes = ChangesOver(300, [](int look) { return look >= 100 && look < 200 ? 3 : -4; });
  ASSERT_EQ(changes.size(), 2U);
  EXPECT_LE((changes[0] - 100) * ExamFollower::Interval, 12);
  EXPECT_GE((changes[1] - 200) * ExamFollower::Interval, 150);
  EXPECT_LE((changes[1] - 200) * ExamFollower::Interval, 200);
}

TEST(Exam, AStreamInDoubtDoesNotFlicker)
{
  Random random(1);
  for (const double mean : { -1.5, -1.0, -0.5, 0.0, 1.0 })
  {
    EXPECT_LE(ChangesOver(3000, [&](int) { return mean + random.Uniform(-2, 2); }).size(), 1U) << mean;
  }
}

TEST(Exam, AThumbnailHoldsTheMeansOfTissueOverItsDarkest)
{
  constexpr Coordinate side = Thumbnail::Side;
  GreyImage            frame = GreyImage::OfSize(3 * side + 7, 2 * side + 5);
  for (const auto [x, y, z] : Positions(frame.Bounds()))
  {
    frame.At(x, y) = x < 7 + 3 ? NAN : static_cast<float>(x + 10 * y - 500);
  }
  const Thumbnail thumbnail({ frame.Span() }, Box::OfSize(3 * side, 2 * side).Shifted({ 7, 5, 0 }));
  for (const auto [x, y, z] : Positions(Box::OfSize(side, side)))
  {
    ASSERT_FLOAT_EQ(thumbnail.levels[y * side + x], x == 0 ? 0 : 3 * (x - 1) + 1 + 20 * y + 5) << x << ' ' << y;
  }
}

TEST(Exam, ALungIsUnchangedByAnyMethodLookAndNeighbours)
{
  const GreyImage clip = MovingScan(4, 0.4).speckled;
  for (const char * method : { "auto", "llmmse", "median" })
  {
    Settings settings = WithNeighbours(2, method);
    settings.look = Look::Natural;
    EXPECT_FALSE(Through(ClipOf(clip), settings).levels == clip.levels) << method;
    settings.exam = Exam::Lung;
    EXPECT_TRUE(Through(ClipOf(clip), settings).levels == clip.levels) << method;
    EXPECT_TRUE(Through(SourceOf(clip.Span()), settings).levels == clip.levels) << method;
  }
}
} // namespace
} // namespace despeckle::test
