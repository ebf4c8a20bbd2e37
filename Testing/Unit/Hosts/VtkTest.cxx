#include "FilterSupport.h"
#include "itkScanAreaImageFilter.h"
#include "vtkDespeckleImageFilter.h"

#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkImageShiftScale.h>
#include <vtkNew.h>

namespace despeckle::test
{
namespace
{
using Volume = itk::Image<std::int16_t, 3>;

class Vtk : public ::testing::Test
{
protected:
  void
  SetUp() override
  {
    Random random(9);
    volume = SpeckledImage<Volume>(Volume::RegionType(Volume::SizeType{ { 40, 30, 90 } }), random);
    for (const auto [x, y, z] : Positions(Box::OfSize(10, 30, 50)))
    {
      volume->SetPixel({ { x, y, z } }, 0);
    }
    image->SetExtent(5, 44, -3, 26, 10, 99);
    image->SetSpacing(0.2, 0.3, 0.5);
    image->SetOrigin(1, 2, 3);
    image->SetDirectionMatrix(0, 1, 0, -1, 0, 0, 0, 0, 1);
    image->AllocateScalars(VTK_SHORT, 1);
    std::copy_n(
      volume->GetBufferPointer(), image->GetNumberOfPoints(), static_cast<std::int16_t *>(image->GetScalarPointer()));
    // This hands on only the extent that is asked of it.
    source->SetInputData(image);
    filter->SetInputConnection(source->GetOutputPort());
    filter->SetMethod("llmmse");
  }

  std::vector<std::int16_t>
  ThroughItk() const
  {
    const auto area = itk::ScanAreaImageFilter<Volume>::New();
    const auto despeckle = itk::LLMMSEDespeckleImageFilter<Volume>::New();
    area->SetInput(volume);
    despeckle->SetInput(volume);
    despeckle->SetMaskImage(area->GetOutput());
    despeckle->Update();
    return PixelsOf(despeckle->GetOutput());
  }

  Volume::Pointer                 volume;
  vtkNew<vtkImageData>            image;
  vtkNew<vtkImageShiftScale>      source;
  vtkNew<vtkDespeckleImageFilter> filter;
};

TEST_F(Vtk, AnUpdateExtentIsThatPartOfItksResult)
{
  const std::vector<std::int16_t> expected = ThroughItk();
  for (const std::array<int, 6> extent : { std::array{ 7, 30, 0, 9, 12, 15 }, { 20, 44, -3, 5, 60, 62 } })
  {
    filter->UpdateExtent(extent.data());
    vtkImageData * output = filter->GetOutput();
    EXPECT_TRUE(std::equal(extent.begin(), extent.end(), output->GetExtent()));
    for (const auto [x, y, z] :
         Positions({ { extent[0], extent[2], extent[4] }, { extent[1] + 1, extent[3] + 1, extent[5] + 1 } }))
    {
      ASSERT_EQ(*static_cast<std::int16_t *>(
                  output->GetScalarPointer(static_cast<int>(x), static_cast<int>(y), static_cast<int>(z))),
                expected[Box::OfSize(40, 30, 90).Offset(x - 5, y + 3, z - 10)]);
    }
  }
  const int * asked = source->GetUpdateExtent();
  EXPECT_LT(asked[5] - asked[4], 60);
}

TEST_F(Vtk, AChangeAboveOrInTheFilterTakesEffect)
{
  filter->Update();
  const double before = filter->GetOutput()->GetScalarComponentAsDouble(30, 9, 20, 0);
  source->SetScale(8);
  filter->Update();
  EXPECT_NEAR(filter->GetOutput()->GetScalarComponentAsDouble(30, 9, 20, 0), 8 * before, 4);
  filter->SetStrength(0);
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetScalarComponentAsDouble(30, 9, 20, 0),
            8 * image->GetScalarComponentAsDouble(30, 9, 20, 0));
}

TEST_F(Vtk, AWrongParameterIsAnError)
{
  vtkObject::GlobalWarningDisplayOff();
  filter->SetParameter("levels", "99");
  filter->Update();
  EXPECT_EQ(filter->GetErrorCode(), vtkErrorCode::UserError);
  std::ostringstream text;
  filter->Print(text);
  EXPECT_NE(text.str().find("levels: 99"), std::string::npos);
}
} // namespace
} // namespace despeckle::test
