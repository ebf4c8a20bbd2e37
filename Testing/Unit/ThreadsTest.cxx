#include "TestSupport.h"
#include "despeckleCrew.h"
#include "despeckleScreen.h"
#include "despeckleFrameStream.h"
#include "despeckleTurns.h"

#include <mutex>
#include <numeric>
#include <set>

namespace despeckle::test
{
namespace
{
TEST(Threads, NestedLoopsDoEachItemOnce)
{
  Threads                    threads(4);
  std::mutex                 mutex;
  std::multiset<std::size_t> done;
  threads.ForEach(7, [&](std::size_t outer, std::size_t) {
    threads.ForEach(30, [&](std::size_t inner, std::size_t lane) {
      const std::lock_guard lock(mutex);
      EXPECT_LT(lane, 4U);
      done.insert(30 * outer + inner);
    });
  });
  EXPECT_EQ(done.size(), 210U);
  EXPECT_EQ(std::set<std::size_t>(done.begin(), done.end()).size(), 210U);
}

TEST(Threads, ACrewDoesEachItemOnceAndPassesOnAFailure)
{
  Threads threads(3);
  Crew    crew;
  for (int round = 0; round < 3; ++round)
  {
    std::vector<int> done(2400);
    crew.Run(threads, [&](const Workers & workers) {
      for (std::size_t loop = 0; loop < 100; ++loop)
      {
        workers.ForEach(6, [&](std::size_t outer, std::size_t) {
          workers.ForEach(4, [&](std::size_t inner, std::size_t) { ++done[24 * loop + 4 * outer + inner]; });
        });
      }
    });
    EXPECT_EQ(std::count(done.begin(), done.end(), 1), 2400);
    const auto fail = [](const Workers & workers) {
      workers.ForEach(9, [](std::size_t, std::size_t) { throw std::runtime_error("no"); });
    };
    EXPECT_THROW(crew.Run(threads, fail), std::runtime_error);
  }
}

TEST(Turns, AStepThatComesEarlyIsLeftForLater)
{
  Turns       turns;
  std::string taken;
  turns.Leave(2, [&] { taken += 'c'; });
  turns.Leave(1, [&] { taken += 'b'; });
  EXPECT_EQ(taken, "");
  EXPECT_TRUE(turns.Take(0, [&] { taken += 'a'; }));
  EXPECT_EQ(taken, "abc");
  turns.Fail();
  turns.Leave(3, [&] { taken += 'd'; });
  EXPECT_FALSE(turns.Await(9));
  EXPECT_EQ(taken, "abc");
}

TEST(Turns, ThreadsTakeEachStepOnceAndInOrder)
{
  Turns                    turns;
  std::vector<std::size_t> taken;
  std::vector<std::size_t> expected(3000);
  std::iota(expected.begin(), expected.end(), 0);
  Threads(5).ForEach(expected.size(), [&](std::size_t number, std::size_t) {
    turns.Leave(number, [&taken, number] { taken.push_back(number); });
  });
  EXPECT_EQ(taken, expected);
}

TEST(Threads, MeasureTheSameModelAsOne)
{
  const PixelBuffer picture = ToBytes(UniformScan(SmallScanner(200, 2400)).speckled, 1);
  for (const bool isVolume : { false, true })
  {
    const Source source =
      Regrouped(SourceOf(PixelSpan::Of(picture.Bytes().data(), Box::OfSize(200, 60, 40))), isVolume ? 40 : 1);
    const Masking      masking{ Masking::Mode::None };
    Threads            threads(3);
    const SpeckleModel alone = Plan(source, masking, Settings()).Views()[0].chain.Model().value_or(SpeckleModel());
    EXPECT_TRUE(alone.HasSpeckle());
    EXPECT_TRUE(Plan(source, masking, Settings(), threads.AsWorkers()).Views()[0].chain.Model() == alone);
  }
}

TEST(Threads, AFailedFrameEndsTheClipAndNoLaterOneIsWritten)
{
  const auto read = [](Coordinate first, Coordinate, void * slice) {
    if (first == 9)
    {
      throw std::runtime_error("frame 9");
    }
    std::fill_n(static_cast<std::uint8_t *>(slice), 64, first);
  };
  const Plan plan(SourceOf({ { 8, 8, 1 }, 40 }, read), {}, Settings());
  Threads    threads(4);
  int        next = 0;
  const Sink sink{ {}, [&](const PixelSpan & frame, const Sink::Bytes &) { EXPECT_EQ(*frame.first, next++); } };
  EXPECT_THROW(FrameStream(plan).Run(sink, threads), std::runtime_error);
  EXPECT_LE(next, 9);
}
} // namespace
} // namespace despeckle::test
