#include "FilterSupport.h"
#include "despeckleScreen.h"
#include "itkScanAreaImageFilter.h"

namespace despeckle::test
{
namespace
{
using Image = itk::Image<float, 2>;
using Llmmse = itk::LLMMSEDespeckleImageFilter<Image>;

Image::Pointer
Speckled(itk::SizeValueType width = 300, itk::SizeValueType height = 400)
{
  Random random(6);
  return SpeckledImage<Image>(Image::RegionType(Image::SizeType{ { width, height } }), random);
}

TEST(FilterPipeline, AsksForPiecesAndMeasuresOnce)
{
  const auto input = Rationed(Speckled(200, 1200).GetPointer());
  const auto filter = Llmmse::New();
  filter->SetInput(input->GetOutput());
  Streamed(filter->GetOutput(), 12);
  for (const auto & request : input->requests)
  {
    // A halo of 80, and as much again to fill gaps.
    EXPECT_LE(request.GetSize(1), 100U + 2 * 163);
  }
  EXPECT_LE(input->requests.size(), 12U + 13);

  input->requests.clear();
  filter->SetSpeckleModel(filter->GetSpeckleModel());
  Streamed(filter->GetOutput(), 12);
  EXPECT_LE(input->requests.size(), 12U);
}

TEST(FilterPipeline, MeasuresAgainWhenTheInputChanges)
{
  const auto image = Speckled();
  const auto filter = Llmmse::New();
  filter->SetInput(image);
  filter->Update();
  const itk::SpeckleModel first = filter->GetSpeckleModel();
  const auto              result = PixelsOf(filter->GetOutput());
  filter->SetSpeckleModel(first);
  filter->Update();
  EXPECT_TRUE(PixelsOf(filter->GetOutput()) == result);

  filter->ClearSpeckleModel();
  filter->Update();
  std::for_each_n(image->GetBufferPointer(), result.size(), [](float & value) { value *= 4; });
  image->Modified();
  filter->Update();
  EXPECT_NEAR(filter->GetSpeckleModel().GetDeviation(320), 4 * first.GetDeviation(80), 1e-3);
}

TEST(FilterPipeline, MeasuresAgainWhenASourcesOutputIsEditedAndWhenTheEditIsLost)
{
  const auto source = Rationed(Speckled().GetPointer());
  const auto filter = Llmmse::New();
  source->Update();
  filter->SetInput(source->GetOutput());
  filter->Update();
  const itk::SpeckleModel first = filter->GetSpeckleModel();
  std::for_each_n(source->GetOutput()->GetBufferPointer(), 300 * 400, [](float & value) { value *= 4; });
  source->GetOutput()->Modified();
  filter->Update();
  EXPECT_NEAR(filter->GetSpeckleModel().GetDeviation(320), 4 * first.GetDeviation(80), 1e-3);
  source->GetOutput()->ReleaseData();
  source->Update();
  filter->Update();
  EXPECT_EQ(filter->GetSpeckleModel(), first);
}

TEST(FilterPipeline, MoreStrengthMovesFurtherFromTheInput)
{
  const auto image = Speckled();
  const auto filter = Llmmse::New();
  filter->SetInput(image);
  double before = 0;
  for (const double strength : { 0.3, 0.7, 1.0, 1.5, 2.0 })
  {
    filter->SetStrength(strength);
    filter->Update();
    double distance = 0;
    for (std::size_t k = 0; k < image->GetBufferedRegion().GetNumberOfPixels(); ++k)
    {
      distance += std::pow(filter->GetOutput()->GetBufferPointer()[k] - image->GetBufferPointer()[k], 2);
    }
    EXPECT_GT(distance, before);
    before = distance;
  }
}

TEST(FilterPipeline, ReportsProgressAndStopsWhenAborted)
{
  const auto filter = Llmmse::New();
  filter->SetInput(Speckled(700, 700));
  filter->SetNumberOfWorkUnits(1);
  std::vector<float> seen;
  float              abortAt = 0.2F;
  filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    seen.push_back(filter->GetProgress());
    filter->SetAbortGenerateData(seen.back() > abortAt);
  });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  EXPECT_LT(seen.size(), 8U);
  seen.clear();
  abortAt = 2;
  filter->Update();
  EXPECT_GT(seen.size(), 10U);
  EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()));
  EXPECT_NEAR(seen.back(), 1, 1e-4);
}

TEST(FilterPipeline, ErrorsNameTheParameterAndItsValue)
{
  const auto errorAfter = [](const std::function<void(Llmmse &)> & change) {
    const auto filter = Llmmse::New();
    filter->SetInput(Speckled(40, 40));
    change(*filter);
    return ErrorOf(filter);
  };
  EXPECT_HOLDS(errorAfter([](Llmmse & filter) { filter.SetStrength(2.5); }), "Strength is \"2.5\"");
  EXPECT_HOLDS(errorAfter([](Llmmse & filter) { filter.SetWindowRadius(9); }), "WindowRadius is \"9\"");
  EXPECT_HOLDS(errorAfter([](Llmmse & filter) { filter.SetWavelet("db0"); }), "Wavelet is \"db0\"");
  EXPECT_HOLDS(errorAfter([](Llmmse & filter) { filter.SetSigmaU(NAN); }), "SigmaU is \"nan\"");
  EXPECT_HOLDS(errorAfter([](Llmmse & filter) {
                 filter.SetMaskImage(NewImage<Llmmse::MaskImageType>(Speckled(9, 9)->GetBufferedRegion()));
               }),
               "MaskImage has size [9, 9]");

  Random random(7);
  using Volume = itk::Image<float, 3>;
  const auto ofVolume = itk::LLMMSEDespeckleImageFilter<Volume>::New();
  ofVolume->SetInput(SpeckledImage<Volume>(Volume::RegionType(Volume::SizeType{ { 20, 20, 20 } }), random));
  ofVolume->SetSpeckleModel(ModelOf(PhantomScan(SmallScanner()).speckled));
  EXPECT_HOLDS(ErrorOf(ofVolume), "is for 2 dimensions");
}

TEST(FilterPipeline, PrintsItsSettings)
{
  const auto filter = itk::WaveletShrinkageDespeckleImageFilter<Image>::New();
  const auto before = filter->GetMTime();
  filter->SetThresholdRule(ThresholdRule::Bayes);
  EXPECT_GT(filter->GetMTime(), before);
  EXPECT_EQ(filter->GetThresholdRule(), ThresholdRule::Bayes);
  std::ostringstream text;
  filter->Print(text);
  itk::ScanAreaImageFilter<Image>::New()->Print(text);
  for (const char * part : { "WaveletShrinkageDespeckleImageFilter",
                             "ThresholdRule: bayes",
                             "SpeckleModel: no speckle",
                             "ScanAreaImageFilter" })
  {
    EXPECT_HOLDS(text.str(), part);
  }
}

TEST(FilterPipeline, IntegersAreRoundedAndClamped)
{
  const auto image = Speckled();
  std::for_each_n(image->GetBufferPointer(), image->GetBufferedRegion().GetNumberOfPixels(), [](float & value) {
    value = 5 * value - 450;
  });
  const auto exact = Llmmse::New();
  const auto rounded = itk::LLMMSEDespeckleImageFilter<Image, itk::Image<std::uint8_t, 2>>::New();
  exact->SetInput(image);
  rounded->SetInput(image);
  exact->Update();
  rounded->Update();
  std::vector<std::uint8_t> expected;
  for (const float value : PixelsOf(exact->GetOutput()))
  {
    expected.push_back(static_cast<std::uint8_t>(std::lround(std::clamp(value, 0.0F, 255.0F))));
  }
  EXPECT_TRUE(PixelsOf(rounded->GetOutput()) == expected);
}

TEST(FilterPipeline, AVolumeIsFilteredAlongItsThirdAxisToo)
{
  using Volume = itk::Image<float, 3>;
  Random     random(8);
  const auto volume = NewImage<Volume>(Volume::RegionType(Volume::SizeType{ { 48, 48, 48 } }));
  std::generate_n(
    volume->GetBufferPointer(), 48 * 48 * 48, [&] { return static_cast<float>(100 + 10 * random.Normal()); });
  const auto filter = itk::LLMMSEDespeckleImageFilter<Volume>::New();
  filter->SetInput(volume);
  filter->Update();
  std::array<double, 3> steps{};
  const float *         result = filter->GetOutput()->GetBufferPointer();
  const Box             box = Box::OfSize(48, 48, 48);
  for (const auto [x, y, z] : Positions(Box::OfSize(47, 47, 47)))
  {
    const float * own = result + box.Offset(x, y, z);
    steps = { steps[0] + std::abs(own[1] - *own),
              steps[1] + std::abs(own[box.Offset(0, 1, 0)] - *own),
              steps[2] + std::abs(own[box.Offset(0, 0, 1)] - *own) };
  }
  EXPECT_NEAR(steps[2] / steps[0], 1, 0.15);
  EXPECT_LT(steps[2] / static_cast<double>(box.Count()), 0.3);
}

TEST(FilterPipeline, TheScanAreaStreamsAsTheMaskOfTheSameSource)
{
  Scanner scanner = SmallScanner(400, 600);
  scanner.halfAngle = 0.5;
  PixelBuffer       screen = ToBytes(PhantomScan(scanner).speckled);
  const PixelBuffer drawn = DrawScreen(screen);
  const auto        image = Speckled(400, 600);
  std::copy(screen.Bytes().begin(), screen.Bytes().end(), image->GetBufferPointer());
  std::vector<std::vector<float>> results;
  for (const unsigned divisions : { 1, 5 })
  {
    const auto input = Rationed(image.GetPointer());
    const auto area = itk::ScanAreaImageFilter<Image>::New();
    const auto filter = Llmmse::New();
    area->SetInput(input->GetOutput());
    filter->SetInput(input->GetOutput());
    filter->SetMaskImage(area->GetOutput());
    results.push_back(PixelsOf(Streamed(filter->GetOutput(), divisions).GetPointer()));
  }
  EXPECT_TRUE(results[0] == results[1]);
  EXPECT_FALSE(results[0] == PixelsOf(image.GetPointer()));
  for (std::size_t k = 0; k < drawn.Bytes().size(); ++k)
  {
    ASSERT_TRUE(drawn.Bytes()[k] == 0 || results[0][k] == screen.Bytes()[k]);
  }
}

TEST(FilterPipeline, BlockFusionNamesEachBlocksRule)
{
  // A flat corner, whose gradients are nothing like those of the speckle beside it.
  const auto image = Speckled(128, 128);
  for (const auto [x, y, z] : Positions(Box::OfSize(34, 34)))
  {
    image->SetPixel({ { x, y } }, 80);
  }
  const auto filter = itk::BlockFusionDespeckleImageFilter<Image>::New();
  filter->SetInput(image);
  const auto rules = Streamed(filter->GetRuleOutput(), 3);
  EXPECT_EQ(rules->GetPixel({ { 90, 100 } }), 50 + static_cast<int>(FusionRule::MinMin));
  EXPECT_LE(rules->GetPixel({ { 20, 20 } }) / 10, 2);
  for (const auto [x, y, z] : Positions(Box::OfSize(128, 128)))
  {
    ASSERT_EQ(rules->GetPixel({ { x, y } }), rules->GetPixel({ { x / 16 * 16, y / 16 * 16 } }));
  }
}
} // namespace
} // namespace despeckle::test
