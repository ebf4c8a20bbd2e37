#include "FilterSupport.h"
#include "despeckleFrameStream.h"
#include "despeckleScreen.h"
#include "itkRGBPixel.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "itkVectorImage.h"

#include <thread>

namespace despeckle::test
{
namespace
{
using Rgb = itk::Image<itk::RGBPixel<std::uint8_t>, 3>;
using Mask = itk::Image<std::uint8_t, 3>;
template <typename TImage>
using Filter = itk::UltrasoundDespeckleImageFilter<TImage>;

constexpr Coordinate Width = 240;
constexpr Coordinate Height = 180;
constexpr Coordinate Frames = 7;

/** A colour clip with text, calipers, a trace and flow. */
const PixelBuffer &
Clip()
{
  static const PixelBuffer clip = [] {
    PixelBuffer stack(Box::OfSize(Width, Height, Frames), SampleType::UInt8, 3);
    for (Coordinate frame = 0; frame < Frames; ++frame)
    {
      PixelBuffer screen = ToBytes(PhantomScan(SmallScanner(Width, Height), frame + 1).speckled, 3);
      DrawScreen(screen);
      CopyPixels(screen.Span(), stack.Span().Slice(frame), screen.Bounds());
    }
    return stack;
  }();
  return clip;
}

/** The pixels of an image of any type, as a stack. */
template <typename TImage>
PixelSpan
StackOf(const TImage * image)
{
  const ItkImage own = ToItkImage(image);
  PixelSpan      stack = own.held(0);
  stack.box.upper = own.layout.StackSize();
  return stack;
}

template <typename TImage>
typename TImage::Pointer
ImageOf(const PixelSpan & stack, const typename TImage::SizeType & size)
{
  auto image = TImage::New();
  image->SetRegions({ TImage::IndexType::Filled(-3), size });
  image->SetNumberOfComponentsPerPixel(stack.channels);
  image->Allocate();
  CopyPixels(stack, StackOf(image.GetPointer()), stack.box);
  return image;
}

template <typename TImage = Rgb>
typename Filter<TImage>::Pointer
FilterOfClip()
{
  auto filter = Filter<TImage>::New();
  filter->SetInput(ImageOf<TImage>(Clip().Span(), { { Width, Height, Frames } }));
  filter->SliceBySliceOn();
  filter->SetMethod("llmmse");
  return filter;
}

template <typename TImage>
std::vector<float>
Values(TImage * output, unsigned divisions = 1)
{
  return ToFloats(StackOf(Streamed(output, divisions).GetPointer()));
}

/** What the program does. */
std::pair<std::vector<float>, std::vector<float>>
ByPlan(const PixelSpan & stack, Coordinate depth, const Hints & hints = {}, const std::string & method = "llmmse")
{
  Source source = Regrouped(SourceOf(stack), depth);
  source.hints = hints;
  const Plan        plan(source, {}, Settings{ method });
  const PixelBuffer pixels(stack.box, stack.type, stack.channels);
  const PixelBuffer tissue(stack.box);
  Threads           threads(1);
  FrameStream(plan).Run(SinkOf({ pixels.Span(), tissue.Span() }, depth), threads);
  return { ToFloats(pixels.Span()), ToFloats(tissue.Span()) };
}

TEST(UltrasoundFilter, AColourClipGetsTheProgramsPixelsAndTissueInAnyDivision)
{
  const auto [pixels, tissue] = ByPlan(Clip().Span(), 1, {}, "auto");
  for (const unsigned divisions : { 1, 3, 7 })
  {
    const auto filter = FilterOfClip();
    const auto input = Rationed(filter->GetInput());
    filter->SetInput(input->GetOutput());
    filter->SetMethod("auto");
    filter->GetMultiThreader()->SetMaximumNumberOfThreads(4);
    filter->SetNumberOfWorkUnits(4);
    EXPECT_TRUE(Values(filter->GetOutput(), divisions) == pixels);
    EXPECT_TRUE(Values(filter->GetTissueOutput(), divisions) == tissue);
    EXPECT_EQ(filter->GetMethodUsed(), "learned");
    for (const auto & request : input->requests)
    {
      EXPECT_LE(request.GetSize(2), CeilDivide(Frames, divisions) + 2 * Settings().NeighboursInUse());
    }
  }
  const std::vector<float>   before = ToFloats(Clip().Span());
  std::array<std::size_t, 2> changed{};
  for (std::size_t k = 0; k < before.size(); ++k)
  {
    changed[tissue[k / 3] != 0 ? 1 : 0] += before[k] != pixels[k] ? 1 : 0;
  }
  EXPECT_EQ(changed[0], 0U);
  EXPECT_GT(changed[1], before.size() / 2);
}

TEST(UltrasoundFilter, AnyRegionIsThatPartOfTheWhole)
{
  const auto whole = FilterOfClip();
  whole->Update();
  const auto            filter = FilterOfClip();
  const Rgb::RegionType region({ { 20, 31, -1 } }, { { 101, 57, 2 } });
  filter->GetOutput()->SetRequestedRegion(region);
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetBufferedRegion(), region);
  for (const auto [x, y, z] : Positions({ { 20, 31, -1 }, { 121, 88, 1 } }))
  {
    ASSERT_EQ(filter->GetOutput()->GetPixel({ { x, y, z } }), whole->GetOutput()->GetPixel({ { x, y, z } }));
  }
}

TEST(UltrasoundFilter, ColourMayBeVectorsOfAnyTypeAndUnit)
{
  const std::vector<float> expected = ByPlan(Clip().Span(), 1).first;
  using Floats = itk::VectorImage<float, 3>;
  using Words = itk::Image<itk::Vector<std::uint16_t, 3>, 3>;
  EXPECT_TRUE(Values(FilterOfClip<Words>()->GetOutput()) == expected);
  for (const float unit : { 1.0F, 1 / 255.0F, 257.0F })
  {
    const auto      filter = FilterOfClip<Floats>();
    const PixelSpan input = StackOf(filter->GetInput());
    std::for_each_n(input.At<float>({}), expected.size(), [=](float & value) { value *= unit; });
    const std::vector<float> result = Values(filter->GetOutput());
    EXPECT_TRUE(std::equal(result.begin(),
                           result.end(),
                           expected.begin(),
                           [=](float value, float level) { return std::abs(value / unit - level) < 0.01; }))
      << unit;
  }
  const auto      field = FilterOfClip<Floats>();
  const PixelSpan input = StackOf(field->GetInput());
  std::for_each_n(input.At<float>({}), expected.size(), [](float & value) { value -= 128; });
  EXPECT_HOLDS(ErrorOf(field), "neither grey nor colour");
}

TEST(UltrasoundFilter, TheFourthAxisIsTime)
{
  Random     random(3);
  const auto volume = SpeckledImage<Mask>(Mask::RegionType(Mask::SizeType{ { 50, 40, 48 } }), random);
  using Times = itk::Image<std::uint8_t, 4>;
  const PixelSpan stack = StackOf(volume.GetPointer());
  for (const Coordinate depth : { 16, 1 })
  {
    for (const bool sliceBySlice : { false, true })
    {
      const auto size = Times::SizeType{
        { 50, 40, static_cast<itk::SizeValueType>(depth), static_cast<itk::SizeValueType>(48 / depth) }
      };
      const auto input = Rationed(ImageOf<Times>(stack, size).GetPointer());
      const auto filter = Filter<Times>::New();
      filter->SetInput(input->GetOutput());
      filter->SetMethod("llmmse");
      filter->SetSliceBySlice(sliceBySlice);
      const std::vector<float> expected = ByPlan(stack, sliceBySlice ? 1 : depth).first;
      EXPECT_FALSE(expected == ToFloats(stack));
      EXPECT_TRUE(Values(filter->GetOutput(), 2) == expected) << depth << sliceBySlice;
    }
  }
}

TEST(UltrasoundFilter, HintsByHandAreInTheImagesIndices)
{
  const auto filter = FilterOfClip();
  filter->SetHints({ { { { { -3, -3 } }, { { 120, 150 } } }, { { { 117, -3 } }, { { 120, 150 } } } },
                     { { { { 7, 97 } }, { { 50, 40 } } } },
                     true });
  const Hints hints{ { Box::OfSize(120, 150), Box::OfSize(120, 150).Shifted({ 120, 0, 0 }) },
                     { Box::OfSize(50, 40).Shifted({ 10, 100, 0 }) },
                     true };
  EXPECT_TRUE(Values(filter->GetOutput()) == ByPlan(Clip().Span(), 1, hints).first);
  filter->ClearHints();
  EXPECT_TRUE(Values(filter->GetOutput()) == ByPlan(Clip().Span(), 1).first);
}

TEST(UltrasoundFilter, ACroppedMaskIsPlacedAndStreamed)
{
  const auto mask = NewImage<Mask>({ { { 100, 100, 100 } }, { { 90, 80, 3 } } });
  mask->FillBuffer(5);
  mask->SetOrigin(std::array{ -53.0, -73.0, -101.0 }.data());
  const auto pieces = Rationed(mask.GetPointer());
  const auto filter = FilterOfClip();
  filter->SetMaskImage(pieces->GetOutput());
  const std::vector<float> tissue = Values(filter->GetTissueOutput(), Frames);
  const Box                covered = Box::OfSize(90, 80, 3).Shifted({ 50, 30, 2 });
  for (const auto [x, y, z] : Positions(Clip().Bounds()))
  {
    ASSERT_EQ(tissue[Clip().Bounds().Offset(x, y, z)], covered.Contains(BoxAt({ x, y, z })) ? 1 : 0);
  }
  EXPECT_FALSE(Values(filter->GetOutput(), Frames) == ToFloats(Clip().Span()));
}

TEST(UltrasoundFilter, ParametersAreTheProgramsAndErrorsNameThem)
{
  using Image = itk::Image<long double, 2>;
  Random     random(4);
  const auto image = SpeckledImage<Image>(Image::RegionType(Image::SizeType{ { 90, 70 } }), random);
  const auto named = itk::LLMMSEDespeckleImageFilter<Image>::New();
  named->SetInput(image);
  named->SetLevels(2);
  named->SetWavelet("db2");
  const auto filter = Filter<Image>::New();
  filter->SetInput(image);
  filter->FindScanAreaOff();
  filter->SetParameter("levels", 2);
  filter->SetMethod("llmmse");
  filter->SetParameter("wavelet", "db2");
  EXPECT_TRUE(Values(filter->GetOutput()) == Values(named->GetOutput()));
  filter->SetParameter("depth", 1);
  EXPECT_HOLDS(ErrorOf(filter), "no parameter \"depth\"");
  filter->SetMethod("best");
  EXPECT_HOLDS(ErrorOf(filter), "wavelet-shrinkage");
  filter->SetMethod("lee");
  EXPECT_EQ(ErrorOf(filter), "no error");
}

TEST(UltrasoundFilter, TheFirstPassUsesItksThreadsAndRunsThePipelineOnTheCallers)
{
  const auto filter = FilterOfClip();
  const auto input = Rationed(filter->GetInput());
  input->AddObserver(itk::StartEvent(), [caller = std::this_thread::get_id()](const itk::EventObject &) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
  });
  filter->SetInput(input->GetOutput());
  filter->SetNumberOfWorkUnits(3);
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(3);
  filter->GetMultiThreader()->SetNumberOfWorkUnits(1);
  filter->UpdateOutputInformation();
  filter->GetOutput()->PropagateRequestedRegion();
  EXPECT_TRUE(filter->GetSpeckleModel().HasSpeckle());
  EXPECT_EQ(input->requests.size(), Survey::SampleFrames);
  EXPECT_GT(filter->GetMultiThreader()->GetNumberOfWorkUnits(), 1U);
}
} // namespace
} // namespace despeckle::test
