#include "FilterSupport.h"
#include "itkChangeInformationImageFilter.h"
#include "itkMetaDataObject.h"
#include "itkPermuteAxesImageFilter.h"
#include "itkRegionOfInterestImageFilter.h"
#include "itkUltrasoundDespeckleImageFilter.h"

namespace despeckle::test
{
namespace
{
using Stack = itk::Image<float, 3>;
using Filter = itk::UltrasoundDespeckleImageFilter<Stack>;
using Entries = std::map<std::string, std::string>;

constexpr const char * Transform = "Seq_Frame0000_ProbeToTrackerTransform";

Stack::Pointer
StackWith(const Entries & entries, double step = 1)
{
  Random     random(5);
  const auto stack = SpeckledImage<Stack>(Stack::RegionType(Stack::SizeType{ { 40, 36, 20 } }), random);
  stack->SetSpacing(std::array{ 1.0, 1.0, step }.data());
  for (const auto & [key, value] : entries)
  {
    itk::EncapsulateMetaData(stack->GetMetaDataDictionary(), key, value);
  }
  return stack;
}

template <typename TFilter = Filter>
typename TFilter::Pointer
Updated(const Stack * input)
{
  const auto filter = TFilter::New();
  filter->SetInput(input);
  filter->Update();
  return filter;
}

TEST(Dictionary, SaysWhetherTheThirdAxisIsTime)
{
  using Case = std::tuple<Entries, double, unsigned>;
  for (const auto & [entries, step, dimensions] :
       { Case{ {}, 1, 3 },
         Case{ { { Transform, "1 0 0 0" } }, 0.5, 2 },
         Case{ { { "Kinds", "domain domain list" } }, 1, 2 },
         Case{ { { "Kinds", "domain domain list" } }, 0.5, 3 },
         Case{ { { "Kinds", "vector domain domain Time " } }, 0.04, 2 },
         Case{ { { "NRRD_kinds[2]", "time" } }, 0.04, 2 },
         Case{ { { "NRRD_kinds[2]", "domain" } }, 1, 3 },
         Case{ { { "0008|0016", std::string("1.2.840.10008.5.1.4.1.1.3.1\0", 28) } }, 1, 2 },
         Case{ { { "0008|0016", "1.2.840.10008.5.1.4.1.1.6.2" } }, 1, 3 } })
  {
    const auto stack = StackWith(entries, step);
    SCOPED_TRACE(entries.empty() ? "" : entries.begin()->second);
    EXPECT_EQ(Updated(stack)->GetSpeckleModel().GetDimension(), dimensions);
    EXPECT_EQ(Updated<itk::LLMMSEDespeckleImageFilter<Stack>>(stack)->GetSpeckleModel().GetDimension(), dimensions);
  }
}

TEST(Dictionary, GivesWayToTheUser)
{
  const auto filter = Updated(StackWith({ { Transform, "1" } }));
  filter->SliceBySliceOff();
  filter->Update();
  EXPECT_EQ(filter->GetSpeckleModel().GetDimension(), 3U);
}

TEST(Dictionary, IsHandedOnWithoutThePatientOrAnOldMark)
{
  const auto stack = StackWith({ { Transform, "1" }, { "0010|0010", "Patient" }, { "ITKDespeckle", "filtered=no" } });
  const auto filter = Updated(stack);
  EXPECT_EQ(filter->GetOutput()->GetMetaDataDictionary().GetKeys(), std::vector<std::string>{ Transform });
  EXPECT_EQ(stack->GetMetaDataDictionary().GetKeys().size(), 3U);
}

TEST(Dictionary, HoldsThroughOtherFiltersAsFarAsItIsStillTrue)
{
  const auto sweep = StackWith({ { Transform, "1" } });
  const auto check = [&](const auto & between, unsigned dimensions, bool keepsTracking) {
    between->SetInput(sweep);
    const auto filter = Updated(between->GetOutput());
    EXPECT_EQ(filter->GetSpeckleModel().GetDimension(), dimensions) << between->GetNameOfClass();
    EXPECT_EQ(filter->GetOutput()->GetMetaDataDictionary().HasKey(Transform), keepsTracking)
      << between->GetNameOfClass();
  };
  check(itk::ChangeInformationImageFilter<Stack>::New(), 2, true);

  const auto crop = itk::RegionOfInterestImageFilter<Stack, Stack>::New();
  crop->SetRegionOfInterest({ { { 0, 0, 3 } }, { { 40, 36, 9 } } });
  check(crop, 2, false);

  const auto turn = itk::PermuteAxesImageFilter<Stack>::New();
  turn->SetOrder(std::array{ 2U, 1U, 0U }.data());
  check(turn, 3, false);
}
} // namespace
} // namespace despeckle::test
