#include "FilterSupport.h"
#include "Series.h"
#include "itkDespeckleStream.h"
#include "itkScanAreaImageFilter.h"
#include "vtkDespeckleImageFilter.h"

#include <vtkCallbackCommand.h>
#include <vtkCellData.h>
#include <vtkErrorCode.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkImageShiftScale.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <numeric>

namespace despeckle::test
{
namespace
{
using Volume = itk::Image<std::int16_t, 3>;

/** Gives its input times the time step, and is not modified by a new one. */
class Growing : public vtkImageShiftScale
{
public:
  static Growing *
  New()
  {
    auto * growing = new Growing;
    growing->InitializeObjectBase();
    return growing;
  }

protected:
  using Pipeline = vtkStreamingDemandDrivenPipeline;

  int
  RequestInformation(vtkInformation * request, vtkInformationVector ** inputs, vtkInformationVector * outputs) override
  {
    const std::array times{ 1.0, 8.0 };
    outputs->GetInformationObject(0)->Set(Pipeline::TIME_STEPS(), times.data(), 2);
    outputs->GetInformationObject(0)->Set(Pipeline::TIME_RANGE(), times.data(), 2);
    return vtkImageShiftScale::RequestInformation(request, inputs, outputs);
  }

  int
  RequestData(vtkInformation * request, vtkInformationVector ** inputs, vtkInformationVector * outputs) override
  {
    this->Scale = outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_TIME_STEP());
    return vtkImageShiftScale::RequestData(request, inputs, outputs);
  }
};

class Vtk : public ::testing::Test
{
protected:
  void
  SetUp() override
  {
    Random random(9);
    // As strong as raw speckle.
    volume = SpeckledImage<Volume>(Volume::RegionType(Volume::SizeType{ { 40, 30, 180 } }), random, 2.2);
    for (const auto [x, y, z] : Positions(Box::OfSize(10, 30, 50)))
    {
      volume->SetPixel({ { x, y, z } }, 0);
    }
    image->SetExtent(5, 44, -3, 26, 10, 189);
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
    volume->SetSpacing(image->GetSpacing());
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

TEST_F(Vtk, AClipInPiecesAndLiveFramesEqualTheirKin)
{
  const GreyImage clip = MovingScan(8, 0.4).speckled;
  const auto      fill = [&](int frames, Coordinate first) {
    image->SetExtent(0, 249, 0, 189, 0, frames - 1);
    image->AllocateScalars(VTK_FLOAT, 1);
    std::copy_n(clip.Span().At<float>({ 0, 0, first }),
                image->GetNumberOfPoints(),
                static_cast<float *>(image->GetScalarPointer()));
    image->Modified();
  };
  const auto output = [&] {
    const auto * levels = static_cast<float *>(filter->GetOutput()->GetScalarPointer());
    return std::vector(levels, levels + filter->GetOutput()->GetNumberOfPoints());
  };
  fill(8, 0);
  filter->SliceBySliceOn();
  filter->SetNeighbours(2);
  const GreyImage expected = Through(ClipOf(clip), WithNeighbours(2, "llmmse"), {});
  for (const int frame : { 0, 6, 3 })
  {
    filter->UpdateExtent(std::array{ 0, 249, 0, 189, frame, frame }.data());
    EXPECT_TRUE(output() == Picked(expected, { frame }).levels) << frame;
  }

  Stream::Options options;
  options.method = "llmmse";
  options.neighbours = 2;
  Stream stream(options);
  filter->LiveOn();
  using Picture = itk::Image<float, 2>;
  const auto picture = NewImage<Picture>(Picture::RegionType(Picture::SizeType{ { 250, 190 } }));
  for (Coordinate frame = 0; frame < 8; ++frame)
  {
    fill(1, frame);
    std::copy_n(clip.Span().At<float>({ 0, 0, frame }), 250 * 190, picture->GetBufferPointer());
    filter->UpdateWholeExtent();
    EXPECT_TRUE(output() == PixelsOf(stream(picture).GetPointer())) << frame;
  }
}

TEST_F(Vtk, AnUpdateExtentIsThatPartOfItksResult)
{
  const std::vector<std::int16_t> expected = ThroughItk();
  for (const std::array<int, 6> extent : { std::array{ 7, 30, 0, 9, 12, 15 }, { 20, 44, -3, 5, 100, 102 } })
  {
    filter->UpdateExtent(extent.data());
    vtkImageData * output = filter->GetOutput();
    EXPECT_TRUE(std::equal(extent.begin(), extent.end(), output->GetExtent()));
    for (const auto [x, y, z] :
         Positions({ { extent[0], extent[2], extent[4] }, { extent[1] + 1, extent[3] + 1, extent[5] + 1 } }))
    {
      ASSERT_EQ(*static_cast<std::int16_t *>(
                  output->GetScalarPointer(static_cast<int>(x), static_cast<int>(y), static_cast<int>(z))),
                expected[Box::OfSize(40, 30, 180).Offset(x - 5, y + 3, z - 10)]);
    }
  }
  const int * asked = source->GetUpdateExtent();
  EXPECT_LT(asked[5] - asked[4], 90);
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

TEST_F(Vtk, TheNaturalLookStaysNearerToTheInput)
{
  const auto change = [&](const char * look) {
    filter->SetLook(look);
    filter->Update();
    double sum = 0;
    for (int z = 20; z < 90; ++z)
    {
      sum += std::abs(filter->GetOutput()->GetScalarComponentAsDouble(30, 9, z, 0) -
                      image->GetScalarComponentAsDouble(30, 9, z, 0));
    }
    return sum;
  };
  EXPECT_NEAR(change("natural") / change("clean"), 0.68, 0.1);
}

TEST_F(Vtk, EachTimeStepGetsItsOwnResult)
{
  const vtkNew<Growing> growing;
  growing->SetInputData(image);
  const vtkNew<vtkDespeckleImageFilter> stepped;
  stepped->SetInputConnection(growing->GetOutputPort());
  stepped->SetMethod("llmmse");
  const std::array extent{ 5, 44, -3, 26, 55, 55 };
  for (const bool isClip : { false, true })
  {
    for (const double time : { 1, 8, 1 })
    {
      stepped->SetSliceBySlice(isClip);
      stepped->UpdateTimeStep(time, -1, 1, 0, extent.data());
      filter->SetSliceBySlice(isClip);
      source->SetScale(time);
      filter->UpdateExtent(extent.data());
      const auto * expected = static_cast<std::int16_t *>(filter->GetOutput()->GetScalarPointer());
      EXPECT_TRUE(
        std::equal(expected, expected + 40 * 30, static_cast<std::int16_t *>(stepped->GetOutput()->GetScalarPointer())))
        << time << isClip;
    }
  }
}

TEST_F(Vtk, OtherArraysPassThrough)
{
  const auto addNumbers = [](vtkDataSetAttributes * data, vtkIdType count) {
    const vtkNew<vtkIdTypeArray> numbers;
    numbers->SetName("numbers");
    numbers->SetNumberOfValues(count);
    std::iota(numbers->GetPointer(0), numbers->GetPointer(0) + count, 0);
    data->AddArray(numbers);
  };
  addNumbers(image->GetPointData(), image->GetNumberOfPoints());
  addNumbers(image->GetCellData(), image->GetNumberOfCells());
  filter->SetInputData(image);
  for (const std::array<int, 6> extent : { std::array{ 7, 30, 0, 9, 12, 15 }, { 5, 44, -3, 26, 10, 189 } })
  {
    filter->UpdateExtent(extent.data());
    vtkImageData * output = filter->GetOutput();
    std::array     at{ 20, 4, 13 };
    EXPECT_EQ(output->GetPointData()->GetNumberOfArrays(), 2);
    EXPECT_EQ(output->GetPointData()->GetArray("numbers")->GetTuple1(output->ComputePointId(at.data())),
              image->ComputePointId(at.data()));
    EXPECT_EQ(output->GetCellData()->GetArray("numbers")->GetTuple1(output->ComputeCellId(at.data())),
              image->ComputeCellId(at.data()));
  }
  const auto * result = static_cast<std::int16_t *>(filter->GetOutput()->GetScalarPointer());
  EXPECT_TRUE(std::equal(result, result + image->GetNumberOfPoints(), ThroughItk().begin()));
  EXPECT_TRUE(std::equal(volume->GetBufferPointer(),
                         volume->GetBufferPointer() + image->GetNumberOfPoints(),
                         static_cast<std::int16_t *>(image->GetScalarPointer())));
}

TEST_F(Vtk, WhatIsMadeOfRadioFrequencyLinesHasEightBits)
{
  filter->SetMethod("envelope");
  filter->SetParameter("axis", "x");
  filter->UpdateInformation();
  EXPECT_EQ(vtkImageData::GetScalarType(filter->GetOutputInformation(0)), VTK_UNSIGNED_CHAR);
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetScalarType(), VTK_UNSIGNED_CHAR);
  EXPECT_EQ(filter->GetOutput()->GetScalarRange()[1], 255);
}

TEST_F(Vtk, RawEchoesBecomeBModeOfTheTypeThatWasPromised)
{
  Random random(1);
  for (const int components : { 1, 2 })
  {
    const vtkNew<vtkImageData> echoes;
    echoes->SetDimensions(400, 60, 1);
    echoes->AllocateScalars(VTK_SHORT, components);
    auto * samples = static_cast<std::int16_t *>(echoes->GetScalarPointer());
    for (int k = 0; k < 400 * 60 * components; ++k)
    {
      samples[k] = ConvertPixel<std::int16_t>(900 * (random.Normal() + (components == 1 ? 2 * std::cos(k) : 0)));
    }
    filter->SetInputData(echoes);
    filter->Update();
    EXPECT_EQ(filter->GetOutput()->GetScalarType(), components == 1 ? VTK_SHORT : VTK_UNSIGNED_CHAR);
    EXPECT_EQ(filter->GetOutput()->GetScalarType(), vtkImageData::GetScalarType(filter->GetOutputInformation(0)));
    EXPECT_EQ(filter->GetOutput()->GetNumberOfScalarComponents(), 1);
    EXPECT_GT(filter->GetOutput()->GetScalarRange()[0], 0);
    EXPECT_LE(filter->GetOutput()->GetScalarRange()[1], 255);
  }
}

TEST_F(Vtk, ANoteIsAWarningOnceAndStaysToBeAsked)
{
  std::vector<std::string>         warnings;
  const vtkNew<vtkCallbackCommand> observer;
  observer->SetClientData(&warnings);
  observer->SetCallback([](vtkObject *, unsigned long, void * list, void * text) {
    static_cast<std::vector<std::string> *>(list)->emplace_back(static_cast<const char *>(text));
  });
  vtkObject::GlobalWarningDisplayOn();
  filter->AddObserver(vtkCommand::WarningEvent, observer);
  filter->Update();
  EXPECT_TRUE(filter->GetNotes().empty());

  source->SetScale(0);
  for (const int slice : { 12, 100 })
  {
    filter->UpdateExtent(std::array{ 5, 44, -3, 26, slice, slice }.data());
  }
  ASSERT_EQ(filter->GetNotes().size(), 1U);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_HOLDS(filter->GetNotes()[0], "no speckled tissue");
  EXPECT_HOLDS(warnings[0], filter->GetNotes()[0]);

  filter->LiveOn();
  source->SetScale(1);
  filter->UpdateWholeExtent();
  EXPECT_TRUE(filter->GetNotes().empty());
  source->SetScale(0);
  filter->UpdateWholeExtent();
  EXPECT_EQ(warnings.size(), 2U);
}

TEST_F(Vtk, ABadWeightsFileFailsEveryUpdateUntilItIsTakenBack)
{
  vtkObject::GlobalWarningDisplayOff();
  filter->SetWeightsFileName(DESPECKLE_FORMATS "/version1.model");
  for (const double scale : { 2, 3 })
  {
    source->SetScale(scale);
    filter->Update();
    EXPECT_EQ(filter->GetErrorCode(), vtkErrorCode::UserError);
  }
  filter->SetWeightsFileName("");
  filter->Update();
  EXPECT_EQ(filter->GetErrorCode(), vtkErrorCode::NoError);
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
