// The comparison filters and the measures as ITK users see them. Testing/Program checks their numbers.
#include "FilterSupport.h"
#include "despeckleMethods.h"
#include "itkAWMFDespeckleImageFilter.h"
#include "itkBandpassDespeckleImageFilter.h"
#include "itkButterworthDespeckleImageFilter.h"
#include "itkDPADDespeckleImageFilter.h"
#include "itkDespeckleScore.h"
#include "itkDiffusionDespeckleImageFilter.h"
#include "itkEMDDespeckleImageFilter.h"
#include "itkEnvelopeDespeckleImageFilter.h"
#include "itkFrequencyCompoundingDespeckleImageFilter.h"
#include "itkFrostDespeckleImageFilter.h"
#include "itkGaussianDespeckleImageFilter.h"
#include "itkKuanDespeckleImageFilter.h"
#include "itkLeeDespeckleImageFilter.h"
#include "itkMedianDespeckleImageFilter.h"
#include "itkOBNLMDespeckleImageFilter.h"
#include "itkSARBM3DDespeckleImageFilter.h"
#include "itkSRADDespeckleImageFilter.h"
#include "itkSRBFDespeckleImageFilter.h"
#include "itkTVDespeckleImageFilter.h"
#include "itkWaveletLinearDespeckleImageFilter.h"
#include "itkWienerDespeckleImageFilter.h"

#include <set>

namespace despeckle::test
{
namespace
{
using Image = itk::Image<float, 2>;
using Filter = itk::DespeckleImageFilter<Image>;

template <template <typename, typename> class... TFilters>
std::vector<Filter::Pointer>
NewFilters()
{
  return { TFilters<Image, Image>::New().GetPointer()... };
}

Image::Pointer
WholeEqualToStreamed(Filter & filter, const Image::Pointer & image)
{
  SCOPED_TRACE(filter.GetNameOfClass());
  const auto input = Rationed(image.GetPointer());
  filter.SetInput(input->GetOutput());
  Image::Pointer streamed = Streamed(filter.GetOutput(), 3);
  filter.SetInput(image);
  filter.UpdateLargestPossibleRegion();
  EXPECT_TRUE(PixelsOf(filter.GetOutput()) == PixelsOf(streamed.GetPointer()));
  return streamed;
}

std::vector<Filter::Pointer>
SmoothingFilters()
{
  using namespace itk;
  auto filters = NewFilters<LeeDespeckleImageFilter,
                            KuanDespeckleImageFilter,
                            FrostDespeckleImageFilter,
                            WienerDespeckleImageFilter,
                            MedianDespeckleImageFilter,
                            AWMFDespeckleImageFilter,
                            SRBFDespeckleImageFilter,
                            GaussianDespeckleImageFilter,
                            BandpassDespeckleImageFilter,
                            ButterworthDespeckleImageFilter,
                            DiffusionDespeckleImageFilter,
                            SRADDespeckleImageFilter,
                            DPADDespeckleImageFilter,
                            TVDespeckleImageFilter,
                            WaveletLinearDespeckleImageFilter,
                            EMDDespeckleImageFilter,
                            SARBM3DDespeckleImageFilter>();
#ifdef DESPECKLE_USE_OBNLM
  filters.emplace_back(OBNLMDespeckleImageFilter<Image>::New().GetPointer());
#endif
  return filters;
}

TEST(Comparison, EveryMethodHasAFilterWithTheParametersAndDefaultsOfItsRow)
{
  using namespace itk;
  std::vector<Filter::Pointer> filters = NewFilters<LLMMSEDespeckleImageFilter,
                                                    WaveletShrinkageDespeckleImageFilter,
                                                    WaveletBilateralDespeckleImageFilter,
                                                    BlockFusionDespeckleImageFilter,
                                                    LearnedDespeckleImageFilter,
                                                    EnvelopeDespeckleImageFilter,
                                                    FrequencyCompoundingDespeckleImageFilter>();
  for (const Filter::Pointer & filter : SmoothingFilters())
  {
    filters.push_back(filter);
  }
  std::set<std::string> printed;
  for (const Filter::Pointer & filter : filters)
  {
    std::ostringstream text;
    filter->Print(text);
    printed.insert(text.str().substr(text.str().find("  Method: ")));
  }
  std::set<std::string> expected;
  for (auto method = Methods().begin() + 1; method != Methods().end(); ++method)
  {
    std::ostringstream options;
    Settings{ method->name }.Print(options, "  ");
    std::string         text = options.str();
    const MethodOptions own = method->newOptions();
    for (const Parameter & parameter : own.parameters)
    {
      text += "  " + parameter.GetCamelName() + ": " + parameter.GetValue() + "\n";
    }
    expected.insert(text);
  }
  EXPECT_EQ(printed, expected);
}

TEST(Comparison, EachFilterSmoothsAndStreamsExactly)
{
  using namespace itk;
  Random     random(1);
  const auto image = SpeckledImage<Image>({ { { -7, 5 } }, { { 101, 131 } } }, random);
  for (const Filter::Pointer & filter : SmoothingFilters())
  {
    ScoreRequest request{ ToGreyImage(*WholeEqualToStreamed(*filter, image)), {}, ToGreyImage(*image) };
    request.background = Box{ { 8, 0, 0 }, { 30, 131, 1 } };
    EXPECT_LT(Score(request).ssi, 0.8) << filter->GetNameOfClass();
    filter->AsPublishedOn();
    EXPECT_THROW(filter->Update(), ExceptionObject);
  }
}

TEST(Comparison, TheDetectorsShowAWavesAmplitudeInDecibels)
{
  const auto lines = NewImage<Image>(Image::RegionType(Image::SizeType{ { 16, 900 } }));
  for (const auto [x, y, z] : Positions(Box::OfSize(16, 900)))
  {
    lines->SetPixel({ { x, y } },
                    static_cast<float>((x < 8 ? 1000 : 100) * std::cos(Pi * (static_cast<double>(y) + 0.5) / 3)));
  }
  for (const Filter::Pointer & filter :
       NewFilters<itk::EnvelopeDespeckleImageFilter, itk::FrequencyCompoundingDespeckleImageFilter>())
  {
    const Image::Pointer picture = WholeEqualToStreamed(*filter, lines);
    EXPECT_NEAR(picture->GetPixel({ { 2, 450 } }), 255, 0.5);
    EXPECT_NEAR(picture->GetPixel({ { 12, 450 } }), 255 * 40.0 / 60, 0.5);
  }
}
} // namespace
} // namespace despeckle::test
