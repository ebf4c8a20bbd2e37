#include "TestSupport.h"
#include "despeckleFrameStream.h"
#include "despeckleScreen.h"

#include <mutex>
#include <numeric>

namespace despeckle::test
{
namespace
{
/** Slices of speckle, each with its own. */
PixelBuffer
SpeckledStack(Coordinate count)
{
  const PixelBuffer tall = ToBytes(UniformScan(SmallScanner(96, 64 * count)).speckled);
  PixelBuffer       stack(Box::OfSize(96, 64, count));
  std::copy(tall.Bytes().begin(), tall.Bytes().end(), stack.Span().first);
  return stack;
}

std::vector<std::uint8_t>
Despeckled(const Plan & plan, unsigned threadCount, unsigned slabs = 0)
{
  std::vector<std::uint8_t> result;
  Threads                   threads(threadCount);
  const auto                append = [&](const PixelSpan & pixels, const Sink::Bytes &) {
    result.insert(result.end(), pixels.first, pixels.first + pixels.ByteCount());
  };
  FrameStream(plan, slabs).Run({ {}, append }, threads);
  return result;
}

Settings
Llmmse(std::optional<SpeckleModel> model = {})
{
  Settings settings{ "llmmse" };
  settings.model = std::move(model);
  return settings;
}

/** Notes the time of each read. */
Source
Watched(Source source, std::vector<Coordinate> & times)
{
  source.read = [&times, read = source.read, mutex = std::make_shared<std::mutex>()](
                  Coordinate time, const Box & box, PixelBuffer & room) {
    const std::lock_guard lock(*mutex);
    times.push_back(time);
    return read(time, box, room);
  };
  return source;
}

std::vector<Coordinate>
Counting(Coordinate end)
{
  std::vector<Coordinate> numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

TEST(Plan, EachFrameOfAClipIsReadOnce)
{
  const PixelBuffer       stack = SpeckledStack(13);
  std::vector<Coordinate> times;
  Despeckled(Plan(Watched(Regrouped(SourceOf(stack.Span()), 1), times), {}, Llmmse()), 3);
  std::sort(times.begin(), times.end());
  EXPECT_EQ(times, Counting(13));
}

TEST(Plan, AFrameIsCutOnlyForThreadsThatHaveNoneOfTheirOwn)
{
  const PixelBuffer picture = ToBytes(UniformScan(SmallScanner(200, 2400)).speckled, 1);
  const Plan        plan(Regrouped(SourceOf(PixelSpan::Of(picture.Bytes().data(), Box::OfSize(200, 300, 8))), 1),
                  { Masking::Mode::None },
                  Settings{ "learned" });
  // Each tile reports once.
  const auto reports = [&](unsigned threadCount, Coordinate frames) {
    Threads          threads(threadCount);
    std::atomic<int> count{ 0 };
    FrameStream(plan).Run(
      {}, threads, [&](double) { ++count; }, Part{ Box::OfSize(200, 300), 0, frames });
    return count.load();
  };
  EXPECT_EQ(reports(4, 8), reports(1, 8));
  EXPECT_EQ(reports(4, 4), reports(1, 4));
  EXPECT_EQ(reports(4, 2), reports(1, 2) + 2);
  EXPECT_EQ(reports(4, 1), reports(1, 1) + 3);
}

TEST(Plan, ASourceThatCannotSeekIsReadInOrder)
{
  const PixelBuffer stack = SpeckledStack(36);
  for (const Coordinate depth : { 1, 12 })
  {
    const Source            seeking = Regrouped(SourceOf(stack.Span()), depth);
    std::vector<Coordinate> times;
    Source                  live = Watched(seeking, times);
    live.access = Source::Access::InOrder;
    Threads    threads(4);
    const Plan plan(live, {}, Llmmse(), threads.AsWorkers());
    const auto result = Despeckled(plan, 4, 3);
    EXPECT_EQ(times, Counting(36 / depth));
    EXPECT_FALSE(result == stack.Bytes());
    EXPECT_TRUE(result == Despeckled(Plan(seeking, {}, Llmmse(plan.LargestView().chain.Model())), 1));
  }
}

TEST(Plan, EachTimeOfA4DScanIsAVolumeWithTheModelOfTheFirstThatIsNotBlank)
{
  const PixelBuffer stack = SpeckledStack(36);
  const Box         volume = Box::OfSize(96, 64, 12);
  FillBytes(stack.Span(), volume, 0);
  const auto timeOf = [&](Coordinate time) {
    return SourceOf(PixelSpan::Of(stack.Span().At({ 0, 0, 12 * time }), volume));
  };
  const auto                model = Plan(timeOf(1), {}, Llmmse()).LargestView().chain.Model();
  std::vector<std::uint8_t> expected;
  for (const Coordinate time : { 0, 1, 2 })
  {
    const auto alone = Despeckled(Plan(timeOf(time), {}, Llmmse(model)), 1);
    expected.insert(expected.end(), alone.begin(), alone.end());
  }
  EXPECT_FALSE(expected == stack.Bytes());
  EXPECT_TRUE(Despeckled(Plan(Regrouped(SourceOf(stack.Span()), 12), {}, Llmmse()), 2) == expected);
}

TEST(Plan, AMaskLiesWhereItsGeometrySays)
{
  Random random(2);
  for (int turn = 0; turn < 200; ++turn)
  {
    Source image{ { { 9, 7, 5 }, 2 }, {} };
    image.geometry = { 3, { 0.5, 2, 3 }, { 1, -2, 7 }, { { { 0, 1, 0 }, { -1, 0, 0 }, { 0, 0, 1 } } }, true };
    const bool  isPicture = random.Chance(0.3);
    const Index corner{ random.Integer(-4, 8), random.Integer(-4, 6), random.Integer(-3, 4) };
    const Box   own = Box::OfSize(random.Integer(1, 14), random.Integer(1, 12), isPicture ? 1 : random.Integer(1, 9));
    const PixelBuffer bytes(own);
    std::generate_n(bytes.Span().first, own.Count(), [&] { return random.Chance(0.5) ? 7 : 0; });
    const PixelBuffer labels(own, random.Chance(0.5) ? SampleType::UInt8 : SampleType::Float32);
    CopyPixels(bytes.Span(), labels.Span(), own);
    Source mask = SourceOf(labels.Span());
    mask.geometry = image.geometry;
    mask.geometry.dimensions = isPicture ? 2 : 3;
    mask.geometry.origin = { 1 - 2.0 * corner[1], -2 + 0.5 * corner[0], 7 + 3.0 * corner[2] };

    const Box box =
      image.layout.Whole().box.Grown({ -random.Integer(0, 4), -random.Integer(0, 3), -random.Integer(0, 2) });
    PixelBuffer     room;
    const PixelSpan flags = PlaceMask(mask, image).source.read(1, box, room);
    for (const auto [x, y, z] : Positions(box))
    {
      const Index at{ x - corner[0], y - corner[1], isPicture ? 0 : z - corner[2] };
      ASSERT_EQ(*flags.At({ x, y, z }) != 0, own.Contains(BoxAt(at)) && *bytes.Span().At(at) != 0) << turn;
    }
  }
}

TEST(Plan, AMaskOnAnotherGridIsResampled)
{
  // A ball in space, drawn on a grid that is turned, sheared and of another spacing.
  Random     random(3);
  const auto distanceOf = [](const Geometry & geometry, const Index & pixel) {
    std::array<double, 3> place = geometry.origin;
    for (const auto [k, axis, unused] : Positions(Box::OfSize(3, 3)))
    {
      place[k] += static_cast<double>(pixel[axis]) * geometry.spacing[axis] * geometry.axes[axis][k];
    }
    return std::hypot(place[0] - 3, place[1] - 1, place[2] + 2);
  };
  for (int turn = 0; turn < 10; ++turn)
  {
    const double      angle = random.Integer(1, 360) / 57.3;
    const PixelBuffer labels(Box::OfSize(90, 90, 60));
    Source            mask = SourceOf(labels.Span());
    Geometry &        own = mask.geometry;
    own = {
      3,
      { 0.4, 0.5, 0.6 },
      {},
      { { { std::cos(angle), std::sin(angle), 0 }, { std::sin(angle), -std::cos(angle), 0 }, { 0.28, 0, -0.96 } } },
      true
    };
    for (unsigned k = 0; k < 3; ++k)
    {
      own.origin[k] = -18 * own.axes[0][k] - 22 * own.axes[1][k] - 18 * own.axes[2][k];
    }
    for (const Index pixel : Positions(labels.Bounds()))
    {
      *labels.Span().At(pixel) = distanceOf(own, pixel) < 7 ? 3 : 0;
    }
    Source image{ { { 50, 30, 20 } }, {} };
    image.geometry = { 3, { 1, 0.7, 1.1 }, { -20, -9, -12 }, Geometry().axes, true };
    const Box       slab = image.layout.Whole().box.Grown({ 0, 0, -random.Integer(0, 8) });
    PixelBuffer     room;
    const PixelSpan flags = PlaceMask(mask, image).source.read(0, slab, room);
    for (const Index pixel : Positions(slab))
    {
      const double distance = distanceOf(image.geometry, pixel);
      ASSERT_TRUE(std::abs(distance - 7) < 0.55 || (*flags.At(pixel) != 0) == (distance < 7)) << turn;
    }
  }
}

TEST(Plan, AMaskOfAnotherSizeThatMissesTheImageIsRefused)
{
  Source image{ { { 9, 7, 5 } }, {} };
  Source mask{ { { 4, 7, 5 } }, {} };
  EXPECT_THROW(PlaceMask(mask, image), std::invalid_argument);
  image.geometry.isPlaced = mask.geometry.isPlaced = true;
  mask.geometry.spacing[0] = 2;
  mask.geometry.origin[0] = 20;
  EXPECT_THROW(PlaceMask(mask, image), std::invalid_argument);
}
} // namespace
} // namespace despeckle::test
