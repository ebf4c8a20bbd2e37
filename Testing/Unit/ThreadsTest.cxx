#include "TestSupport.h"
#include "despeckleScreen.h"
#include "despeckleStackRun.h"

#include <mutex>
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

TEST(Threads, MeasureTheSameModelAsOne)
{
  const Picture<std::uint8_t> picture = ToBytes(UniformScan(SmallScanner(200, 2400)).speckled, 1);
  for (const bool isVolume : { false, true })
  {
    const Stack        stack{ { { 200, 60, 40 } }, ReaderOf(picture.samples.data(), Coordinate{ 200 } * 60), isVolume };
    const Masking      masking{ Masking::Mode::None, {} };
    Threads            threads(3);
    const SpeckleModel alone = StackFilter(stack, masking, {}).Views()[0].model.value_or(SpeckleModel());
    EXPECT_TRUE(alone.HasSpeckle());
    EXPECT_TRUE(StackFilter(stack, masking, {}, threads.AsWorkers()).Views()[0].model == alone);
  }
}

TEST(Threads, AFailedFrameEndsTheClipAndNoLaterOneIsWritten)
{
  const auto read = [](Coordinate first, Coordinate, void * slice) {
    if (first == 9)
    {
      throw std::runtime_error("frame 9");
    }
    std::fill_n(static_cast<std::uint8_t *>(slice), 64, 0);
  };
  const StackFilter filter({ { { 8, 8, 40 } }, read }, {}, {});
  Threads           threads(4);
  Coordinate        next = 0;
  const SliceSink   sink{ {}, [&](Coordinate first, Coordinate, const std::vector<std::uint8_t> &) {
                         EXPECT_EQ(first, next++);
                       } };
  EXPECT_THROW(RunStack(filter, sink, threads), std::runtime_error);
  EXPECT_LE(next, 9);
}
} // namespace
} // namespace despeckle::test
