#include "FilterSupport.h"
#include "Series.h"
#include "itkDespeckleStream.h"
#include "itkUltrasoundDespeckleImageFilter.h"

#include <thread>

// Each way in which threads share work, on scans that are small enough for ThreadSanitizer. The threads go first, so
// that they also meet at whatever is made on first use.
namespace despeckle::test
{
namespace
{
using Picture = itk::Image<float, 2>;

GreyImage
SmallStack(Coordinate width, Coordinate height, Coordinate slices)
{
  Scanner scanner = SmallScanner(width, height);
  scanner.slices = slices;
  scanner.motion = { [](double x, double y, double frame) { return std::array{ x + frame, y }; }, 0.4 };
  Random random(1);
  return SimulateVolume([](double x, double, double) { return x < 40 ? 0.0 : -6.0; }, scanner, random).speckled;
}

Picture::Pointer
PictureOf(const GreyImage & stack, Coordinate slice)
{
  const auto picture = NewImage<Picture>(Picture::RegionType(Picture::SizeType{
    { static_cast<itk::SizeValueType>(stack.size[0]), static_cast<itk::SizeValueType>(stack.size[1]) } }));
  std::copy_n(Picked(stack, { slice }).levels.begin(), stack.size[0] * stack.size[1], picture->GetBufferPointer());
  return picture;
}

TEST(Concurrency, TheFramesOfAClipShareTheirNeighbours)
{
  const GreyImage clip = SmallStack(96, 80, 9);
  Source          inOrder = ClipOf(clip);
  inOrder.access = Source::Access::InOrder;
  const GreyImage shared = Through(ClipOf(clip), {}, {}, 4);
  EXPECT_TRUE(shared.levels != clip.levels);
  EXPECT_TRUE(shared.levels == Through(ClipOf(clip), {}, {}).levels);
  EXPECT_TRUE(Through(inOrder, {}, {}, 3).levels == Through(inOrder, {}, {}).levels);
}

TEST(Concurrency, TheTilesOfAVolumeShareItsSlabs)
{
  const GreyImage volume = SmallStack(48, 96, 40);
  const Source    source = SourceOf(volume.Span());
  const GreyImage shared = Through(source, {}, { Masking::Mode::None }, 3, 2);
  EXPECT_TRUE(shared.levels != volume.levels);
  EXPECT_TRUE(shared.levels == Through(source, {}).levels);
}

TEST(Concurrency, TheTilesOfAPictureShareItksPool)
{
  const auto picture = PictureOf(SmallStack(80, 300, 1), 0);
  const auto filtered = [&](unsigned threads) {
    auto filter = itk::UltrasoundDespeckleImageFilter<Picture>::New();
    filter->GetMultiThreader()->SetMaximumNumberOfThreads(threads);
    filter->SetNumberOfWorkUnits(threads);
    filter->SetInput(picture);
    filter->Update();
    return PixelsOf(filter->GetOutput());
  };
  const std::vector<float> shared = filtered(4);
  EXPECT_TRUE(shared != PixelsOf(picture.GetPointer()));
  EXPECT_TRUE(shared == filtered(1));
}

TEST(Concurrency, TwoLiveStreamsShareTheWeights)
{
  const GreyImage clip = SmallStack(80, 160, 3);
  const auto      lastFrame = [&](unsigned threads) {
    Stream::Options options;
    options.threads = threads;
    Stream stream(options);
    stream(PictureOf(clip, 0));
    stream(PictureOf(clip, 1));
    return PixelsOf(stream(PictureOf(clip, 2)).GetPointer());
  };
  const std::vector<float> unfiltered = PixelsOf(PictureOf(clip, 2).GetPointer());
  std::vector<float>       alone;
  std::thread              other([&] { alone = lastFrame(1); });
  const std::vector<float> shared = lastFrame(3);
  other.join();
  EXPECT_TRUE(shared != unfiltered);
  EXPECT_TRUE(shared == alone);
}
} // namespace
} // namespace despeckle::test
