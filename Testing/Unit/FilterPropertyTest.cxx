#include "FilterSupport.h"


namespace despeckle::test
{
namespace
{
template <typename TFilter>
class FilterProperty : public ::testing::Test
{
protected:
  using Image = typename TFilter::InputImageType;
  using Pixel = typename Image::PixelType;
  using Mask = typename TFilter::MaskImageType;

  struct Case
  {
    typename Image::Pointer image;
    typename Mask::Pointer  mask;
    bool                    asPublished;
    bool                    sliceBySlice;
    Look                    look{};

    typename TFilter::Pointer
    NewFilter() const
    {
      auto filter = TFilter::New();
      filter->SetInput(image);
      filter->SetMaskImage(mask);
      filter->SetAsPublished(asPublished);
      filter->SetSliceBySlice(sliceBySlice);
      filter->SetLook(look);
      filter->SetNumberOfWorkUnits(1);
      if constexpr (std::is_same_v<TFilter, itk::WaveletShrinkageDespeckleImageFilter<Image>> &&
                    Image::ImageDimension == 3)
      {
        // The paper's sym7 reaches 91 voxels each way, which is slow on many small pieces.
        filter->SetWavelet(asPublished ? "db2" : "auto");
      }
      return filter;
    }

    std::vector<Pixel>
    Filtered() const
    {
      const auto filter = NewFilter();
      filter->Update();
      return PixelsOf(filter->GetOutput());
    }
  };

  /** The first cases are a single pixel, a row and a column. */
  static void
  ForRandomCases(const std::function<void(Case &, Random &)> & check)
  {
    constexpr bool learned = std::is_same_v<TFilter, itk::LearnedDespeckleImageFilter<Image>>;
    for (unsigned seed = 0; seed < 10; ++seed)
    {
      Random                      random(seed);
      typename Image::RegionType  region;
      typename Image::SpacingType spacing;
      for (unsigned axis = 0; axis < Image::ImageDimension; ++axis)
      {
        const int longest = Image::ImageDimension == 2 ? 420 : (axis == 2 ? (learned ? 4 : 70) : 44);
        region.SetSize(axis, seed < 3 && axis + 1 != seed ? 1 : random.Integer(2, longest));
        region.SetIndex(axis, random.Integer(-50, 50));
        spacing[axis] = random.Uniform(0.1, 2);
      }
      Case sample{ SpeckledImage<Image>(region, random), nullptr, !learned && seed % 2 == 1, seed == 6 };
      sample.look = seed % 3 == 1 ? Look::Natural : Look::Clean;
      sample.image->SetSpacing(spacing);
      if (seed % 4 < 2)
      {
        sample.mask = NewImage<Mask>(region);
        sample.mask->SetSpacing(spacing);
        auto * flag = sample.mask->GetBufferPointer();
        for (const auto [x, y, z] : Positions(ToItkImage(sample.mask.GetPointer()).layout.Whole().box))
        {
          *flag++ = (x + 2 * y + z) % 300 < 190 && random.Chance(0.999) ? 9 : 0;
        }
      }
      SCOPED_TRACE(::testing::Message() << "seed " << seed << ", size " << region.GetSize());
      check(sample, random);
    }
  }
};

using Bytes2 = itk::Image<std::uint8_t, 2>;
using Floats2 = itk::Image<float, 2>;
using Floats3 = itk::Image<float, 3>;
using Filters = ::testing::Types<itk::LLMMSEDespeckleImageFilter<Bytes2>,
                                 itk::LLMMSEDespeckleImageFilter<itk::Image<std::int16_t, 2>>,
                                 itk::LLMMSEDespeckleImageFilter<Floats2>,
                                 itk::LLMMSEDespeckleImageFilter<Floats3>,
                                 itk::WaveletShrinkageDespeckleImageFilter<Floats2>,
                                 itk::WaveletShrinkageDespeckleImageFilter<Floats3>,
                                 itk::WaveletBilateralDespeckleImageFilter<Floats2>,
                                 itk::WaveletBilateralDespeckleImageFilter<Floats3>,
                                 itk::BlockFusionDespeckleImageFilter<Floats2>,
                                 itk::BlockFusionDespeckleImageFilter<Floats3>,
                                 itk::LearnedDespeckleImageFilter<Floats2>,
                                 itk::LearnedDespeckleImageFilter<Floats3>>;
TYPED_TEST_SUITE(FilterProperty, Filters, );

TYPED_TEST(FilterProperty, StreamedEqualsWholeWithTheSameGeometry)
{
  int changed = 0;
  this->ForRandomCases([&](auto & sample, Random & random) {
    const auto whole = sample.Filtered();
    changed += whole != PixelsOf(sample.image.GetPointer()) ? 1 : 0;
    const auto filter = sample.NewFilter();
    const auto input = Rationed(sample.image.GetPointer());
    const auto mask = Rationed(sample.mask.GetPointer());
    filter->SetInput(input->GetOutput());
    filter->SetMaskImage(sample.mask ? mask->GetOutput() : nullptr);
    filter->GetMultiThreader()->SetMaximumNumberOfThreads(8);
    filter->SetNumberOfWorkUnits(random.Integer(2, 7));
    const auto streamed = Streamed(filter->GetOutput(), random.Integer(2, 9));
    EXPECT_TRUE(PixelsOf(streamed.GetPointer()) == whole);
    EXPECT_EQ(streamed->GetLargestPossibleRegion(), sample.image->GetLargestPossibleRegion());
    EXPECT_EQ(streamed->GetSpacing(), sample.image->GetSpacing());
  });
  EXPECT_GE(changed, 6);
}

TYPED_TEST(FilterProperty, AConstantStaysConstant)
{
  this->ForRandomCases([](auto & sample, Random &) {
    // With the model of a speckled image, the filter has to do its work.
    const auto filter = sample.NewFilter();
    filter->Update();
    filter->SetSpeckleModel(filter->GetSpeckleModel());
    sample.image->FillBuffer(120);
    sample.image->Modified();
    filter->Update();
    const auto pixels = PixelsOf(filter->GetOutput());
    const auto [lowest, highest] = std::minmax_element(pixels.begin(), pixels.end());
    EXPECT_NEAR(*lowest, *highest, 1e-3);
    EXPECT_NEAR(*lowest, 120, 1e-2);
    EXPECT_TRUE(sample.Filtered() == PixelsOf(sample.image.GetPointer()));
  });
}

TYPED_TEST(FilterProperty, StrengthZeroIsTheIdentity)
{
  this->ForRandomCases([](auto & sample, Random &) {
    const auto filter = sample.NewFilter();
    filter->SetStrength(0);
    filter->Update();
    EXPECT_TRUE(PixelsOf(filter->GetOutput()) == PixelsOf(sample.image.GetPointer()));
  });
}

TYPED_TEST(FilterProperty, WhatIsNotTissueStaysAndDoesNotSpread)
{

  this->ForRandomCases([](auto & sample, [[maybe_unused]] Random & random) {
    auto *            pixels = sample.image->GetBufferPointer();
    const std::size_t count = sample.image->GetBufferedRegion().GetNumberOfPixels();
    const auto        isMasked = [&](std::size_t k) { return sample.mask && sample.mask->GetBufferPointer()[k] == 0; };
    if constexpr (std::is_floating_point_v<typename TypeParam::InputImageType::PixelType>)
    {
      for (std::size_t k = 0; k < count; k += random.Integer(1, 4000))
      {
        pixels[k] = random.Chance(0.5) ? NAN : INFINITY;
      }
    }
    const auto before = sample.Filtered();
    for (std::size_t k = 0; k < count; ++k)
    {
      pixels[k] = isMasked(k) ? 255 : pixels[k];
    }
    const auto  after = sample.Filtered();
    std::size_t wrong = 0;
    for (std::size_t k = 0; k < count; ++k)
    {
      const auto value = static_cast<double>(pixels[k]);
      const bool kept = after[k] == pixels[k] || (std::isnan(value) && std::isnan(static_cast<double>(after[k])));
      wrong +=
        (isMasked(k) || !std::isfinite(value) ? kept : after[k] == before[k] && after[k] > 0 && after[k] < 255) ? 0 : 1;
    }
    EXPECT_EQ(wrong, 0U);
  });
}
} // namespace
} // namespace despeckle::test
