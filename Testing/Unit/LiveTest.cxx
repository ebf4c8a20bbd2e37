#include "FilterSupport.h"
#include "Series.h"
#include "itkDespeckleStream.h"
#include "itkUltrasoundDespeckleImageFilter.h"

namespace despeckle::test
{
namespace
{
using Picture = itk::Image<float, 2>;

Picture::Pointer
FrameOf(const GreyImage & clip, Coordinate frame)
{
  const auto picture = NewImage<Picture>(Picture::RegionType(Picture::SizeType{
    { static_cast<itk::SizeValueType>(clip.size[0]), static_cast<itk::SizeValueType>(clip.size[1]) } }));
  const Box  box = SliceOf(clip, frame);
  std::copy_n(clip.Span().At<float>(box.lower), box.Count(), picture->GetBufferPointer());
  return picture;
}

GreyImage
Played(const GreyImage & clip, Stream & stream)
{
  GreyImage result{ clip.size, {} };
  for (Coordinate frame = 0; frame < clip.size[2]; ++frame)
  {
    const std::vector<float> levels = PixelsOf(stream(FrameOf(clip, frame)).GetPointer());
    result.levels.insert(result.levels.end(), levels.begin(), levels.end());
  }
  return result;
}

GreyImage
Played(const GreyImage & clip, int neighbours = -1, unsigned threads = 1)
{
  Stream::Options options;
  options.neighbours = neighbours;
  options.threads = threads;
  Stream stream(options);
  return Played(clip, stream);
}

TEST(Live, TheFirstFrameIsFilteredAsAPictureAndLaterOnesGain)
{
  const Scan      scan = MovingScan(12, 0.4);
  const GreyImage live = Played(scan.speckled);
  const GreyImage picture = Through(ClipOf(Picked(scan.speckled, { 0 })), {}, {});
  EXPECT_EQ(LargestDifference(live, picture, picture.Bounds()), 0);
  const GreyImage alone = Played(scan.speckled, 0);
  EXPECT_LT(RmsDifference(live, scan.truth), 0.95 * RmsDifference(alone, scan.truth));
  EXPECT_LT(Flicker(live, scan.truth), 0.85 * Flicker(alone, scan.truth));
  EXPECT_TRUE(Played(scan.speckled, -1, 3).levels == live.levels);
}

TEST(Live, TellsItsTissueAndNotesAndStartsAfresh)
{
  const GreyImage clip = MovingScan(2, 0.4).speckled;
  Stream          stream;
  EXPECT_TRUE(stream.GetTissue().IsNull());
  const GreyImage first = Played(clip, stream);
  EXPECT_TRUE(stream.GetNotes().empty());
  stream.Reset();
  EXPECT_TRUE(stream.GetTissue().IsNull());
  EXPECT_TRUE(Played(clip, stream).levels == first.levels);

  const auto frame = FrameOf(clip, 0);
  const auto mask = NewImage<itk::Image<unsigned char, 2>>(frame->GetLargestPossibleRegion());
  frame->SetSpacing(0.25);
  mask->CopyInformation(frame);
  mask->FillBuffer(0);
  std::fill_n(mask->GetBufferPointer(), 250 * 100, 1);
  stream(frame, mask.GetPointer());
  EXPECT_TRUE(PixelsOf(stream.GetTissue().GetPointer()) == PixelsOf(mask.GetPointer()));
  EXPECT_EQ(stream.GetTissue()->GetSpacing(), frame->GetSpacing());
  EXPECT_THROW(stream.GetTissue<3>(), std::invalid_argument);
  Played(GreyImage::OfSize(50, 40), stream);
  EXPECT_EQ(stream.GetNotes().size(), 1U);
}

TEST(Live, ComplexEchoesBecomeARealPicture)
{
  using Echoes = itk::Image<std::complex<float>, 2>;
  const auto                      echoes = NewImage<Echoes>(Echoes::RegionType(Echoes::SizeType{ { 120, 100 } }));
  std::mt19937                    random(1);
  std::normal_distribution<float> normal;
  std::generate_n(echoes->GetBufferPointer(), 120 * 100, [&] {
    return std::complex{ normal(random), normal(random) };
  });
  const auto filter = itk::UltrasoundDespeckleImageFilter<Echoes, itk::Image<unsigned char, 2>>::New();
  filter->SetInput(echoes);
  filter->Update();
  const auto levels = PixelsOf(filter->GetOutput());
  EXPECT_TRUE(PixelsOf(Stream()(echoes).GetPointer()) == std::vector<float>(levels.begin(), levels.end()));
}

TEST(Live, AFrozenFrameCountsOnce)
{
  const GreyImage               clip = MovingScan(4, 0.4).speckled;
  const std::vector<Coordinate> frozen{ 0, 1, 2, 2, 2, 2, 2, 2, 3 };
  EXPECT_TRUE(Played(Picked(clip, frozen)).levels == Picked(Played(clip), frozen).levels);
}

TEST(Live, FollowsAChangeOfGainDepthOrSize)
{
  const Scan first = MovingScan(8, 0.4);
  Scanner    zoomed = SmallScanner(250, 190);
  zoomed.pulseLength *= 1.8;
  zoomed.beamWidth *= 1.8;
  Scanner brighter = SmallScanner(250, 190);
  brighter.dynamicRange = 36;
  brighter.white = 14;
  for (Scanner scanner : { zoomed, brighter, SmallScanner(201, 230) })
  {
    scanner.slices = 16;
    scanner.motion = { [](double x, double y, double) { return std::array{ x, y }; }, 0.4 };
    Random      random(2);
    const Scene phantom = PhantomScene(scanner.width, scanner.height);
    const Scan  second = SimulateVolume([&](double x, double y, double) { return phantom(x, y); }, scanner, random);
    Stream      stream;
    Played(first.speckled, stream);
    const GreyImage followed = Played(second.speckled, stream);
    const auto      error = [&](const GreyImage & result, Coordinate frame) {
      return RmsDifference(result, second.truth, SliceOf(result, frame));
    };
    EXPECT_LT(error(followed, 15), 1.05 * error(Played(second.speckled), 15));
    for (Coordinate frame = 0; frame < 16; ++frame)
    {
      EXPECT_LT(error(followed, frame), 0.7 * error(second.speckled, frame)) << frame;
    }
  }
}

TEST(Live, StartsOnceThereIsTissue)
{
  const Scan      scan = MovingScan(1, 0);
  Stream          stream;
  const GreyImage black = GreyImage::OfSize(250, 190);
  EXPECT_TRUE(Played(black, stream).levels == black.levels);
  EXPECT_LT(RmsDifference(Played(scan.speckled, stream), scan.truth), 0.5 * RmsDifference(scan.speckled, scan.truth));
}

TEST(Live, TheFilterEqualsTheStreamHoweverItsOutputIsStreamed)
{
  const GreyImage clip = MovingScan(7, 0.4).speckled;
  const GreyImage expected = Played(clip);
  auto            filter = itk::UltrasoundDespeckleImageFilter<Picture>::New();
  filter->LiveOn();
  for (Coordinate frame = 0; frame < clip.size[2]; ++frame)
  {
    filter->SetInput(FrameOf(clip, frame));
    EXPECT_TRUE(PixelsOf(Streamed(filter->GetOutput(), frame % 3 + 1).GetPointer()) ==
                PixelsOf(FrameOf(expected, frame).GetPointer()))
      << frame;
  }
  EXPECT_EQ(filter->GetMethodUsed(), "learned");
  EXPECT_TRUE(filter->GetSpeckleModel().HasSpeckle());
}

TEST(Live, WhatIsWrongIsRefusedAndTheStreamGoesOn)
{
  Stream::Options options;
  options.neighbours = 17;
  EXPECT_THROW(Stream{ options }, std::invalid_argument);

  const GreyImage clip = MovingScan(2, 0.4).speckled;
  Stream          stream;
  using Mask = itk::Image<unsigned char, 2>;
  const auto mask = NewImage<Mask>(Mask::RegionType(Mask::SizeType{ { 9, 9 } }));
  mask->SetSpacing(3);
  mask->SetOrigin(itk::Point<double, 2>(-100.0));
  EXPECT_THROW(stream(FrameOf(clip, 0), mask), std::invalid_argument);
  EXPECT_TRUE(Played(clip, stream).levels == Played(clip).levels);

  using Clip = itk::Image<float, 3>;
  auto filter = itk::UltrasoundDespeckleImageFilter<Clip>::New();
  filter->SetInput(NewImage<Clip>(Clip::RegionType(Clip::SizeType{ { 40, 40, 3 } })));
  filter->SliceBySliceOn();
  filter->LiveOn();
  EXPECT_HOLDS(ErrorOf(filter), "one frame at a time, not 3");
}
} // namespace
} // namespace despeckle::test
