// Links against a shared library that hides all that Despeckle_EXPORT does not mark.
#include "itkDespeckleScore.h"
#include "itkDespeckleStream.h"
#include "itkLearnedDespeckleImageFilter.h"
#include "itkScanAreaImageFilter.h"
#include "itkUltrasoundDespeckleImageFilter.h"

#include <gtest/gtest.h>

#include <random>

namespace
{
TEST(Export, ThePublicInterfaceNeedsNothingHidden)
{
  using Image = itk::Image<float, 2>;
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 150, 120 } });
  image->Allocate();
  std::generate_n(
    image->GetBufferPointer(), 150 * 120, [random = std::mt19937(1)]() mutable { return 80 + random() % 40; });
  const auto area = itk::ScanAreaImageFilter<Image>::New();
  const auto filter = itk::UltrasoundDespeckleImageFilter<Image>::New();
  area->SetInput(image);
  filter->SetInput(image);
  filter->SetMaskImage(area->GetOutput());
  filter->Update();
  EXPECT_EQ(filter->GetMethodUsed(), "learned");
  EXPECT_FALSE(itk::LearnedDespeckleImageFilter<Image>::GetModelVersion().empty());

  filter->SetMethod("llmmse");
  filter->SetParameter("levels", 2);
  filter->SetWeightsFileName(DESPECKLE_FORMATS "/version1.weights");
  despeckle::Stream::Options options;
  options.Set("weights", DESPECKLE_FORMATS "/version1.weights");
  EXPECT_EQ(filter->GetWeightsHash(), options.weights.GetHash());

  EXPECT_NE(despeckle::Stream()(image)->GetPixel({ { 70, 60 } }), image->GetPixel({ { 70, 60 } }));

  std::stringstream text;
  filter->GetSpeckleModel().Save(text);
  EXPECT_EQ(itk::SpeckleModel::Load(text), filter->GetSpeckleModel());
  despeckle::ScoreRequest request{ itk::ToGreyImage(*filter->GetOutput()), {}, itk::ToGreyImage(*image) };
  request.niqe.emplace().Add(request.input, {}, 255);
  EXPECT_LT(despeckle::Score(request).ssi, 0.5);
  EXPECT_FALSE(despeckle::Measures().empty());
}
} // namespace
