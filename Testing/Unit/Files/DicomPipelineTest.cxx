#include "FilterSupport.h"
#include "despeckleDicomSource.h"
#include "despeckleSimulation.h"
#include "despeckleStagedOutput.h"
#include "itkDerivedDicomWriter.h"
#include "itkRegionOfInterestImageFilter.h"
#include "itkRGBPixel.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "itkUltrasoundDicomSource.h"

namespace despeckle::test
{
namespace
{
class DicomPipeline : public ::testing::Test
{
protected:
  using Colour = itk::Image<itk::RGBPixel<std::uint8_t>, 3>;
  using Grey = itk::Image<std::uint8_t, 3>;

  void
  SetUp() override
  {
    ASSERT_NE(mkdtemp(m_Folder.data()), nullptr);
    WriteSimulation(Path("in.dcm"), { 97, 65, 3, 1, false, true });
  }

  void
  TearDown() override
  {
    fs::remove_all(m_Folder);
  }

  std::string
  Path(const char * name) const
  {
    return (fs::path(m_Folder) / name).string();
  }

  template <typename TImage>
  typename TImage::Pointer
  Read(const char * name) const
  {
    const auto source = itk::UltrasoundDicomSource<TImage>::New();
    source->SetFileName(Path(name));
    source->Update();
    EXPECT_TRUE(source->GetCalibrated());
    EXPECT_EQ(source->GetProbeFrequency(), 5);
    return source->GetOutput();
  }

  template <typename TImage>
  auto
  WriterOf(const itk::SmartPointer<TImage> & image) const
  {
    auto writer = itk::DerivedDicomWriter<TImage>::New();
    writer->SetInput(image);
    writer->SetSourceFileName(Path("in.dcm"));
    writer->SetFileName(Path("out.dcm"));
    writer->SetDescription("a test");
    return writer;
  }

private:
  std::string m_Folder{ ::testing::TempDir() + "despeckle-XXXXXX" };
};

TEST_F(DicomPipeline, WhatIsWrittenIsReadBackInEachCompression)
{
  const auto image = Read<Colour>("in.dcm");
  EXPECT_NEAR(image->GetSpacing()[0], 0.2, 1e-9);
  image->SetPixel({ { 5, 6, 2 } }, itk::RGBPixel<std::uint8_t>(77));
  for (const auto compression : { dicom::Compression::None, dicom::Compression::Rle, dicom::Compression::JpegLs })
  {
    const auto writer = WriterOf(image);
    writer->SetCompression(compression);
    writer->SetOverwrite(true);
    writer->Update();
    EXPECT_TRUE(PixelsOf(Read<Colour>("out.dcm").GetPointer()) == PixelsOf(image.GetPointer()));
  }
}

TEST_F(DicomPipeline, UnchangedBrightnessKeepsTheColours)
{
  WriterOf(Read<Grey>("in.dcm"))->Update();
  EXPECT_TRUE(PixelsOf(Read<Colour>("out.dcm").GetPointer()) == PixelsOf(Read<Colour>("in.dcm").GetPointer()));
}

TEST_F(DicomPipeline, TheWriterRefusesToHarmOrMislead)
{
  const auto writer = WriterOf(Read<Grey>("in.dcm"));
  writer->Update();
  EXPECT_THROW(writer->Update(), itk::ExceptionObject);
  writer->SetOverwrite(true);
  writer->SetFileName(Path("in.dcm"));
  EXPECT_THROW(writer->Update(), itk::ExceptionObject);
  writer->SetFileName(Path("other.dcm"));
  writer->SetInput(NewImage<Grey>(Grey::RegionType(Grey::SizeType{ { 9, 9, 3 } })));
  EXPECT_THROW(writer->Update(), itk::ExceptionObject);
  EXPECT_FALSE(fs::exists(Path("other.dcm")));
}

TEST_F(DicomPipeline, TheWriterRefusesASourceThatWasReplacedSinceItWasRead)
{
  const auto writer = WriterOf(Read<Grey>("in.dcm"));
  WriteSimulation(Path("other.dcm"), { 97, 65, 3, 2, false, true });
  fs::rename(Path("other.dcm"), Path("in.dcm"));
  EXPECT_HOLDS(ErrorOf(writer), "changed or replaced");
  EXPECT_FALSE(fs::exists(Path("out.dcm")));
}

TEST_F(DicomPipeline, TheWriterSparesEveryFileThatWasRead)
{
  WriteSimulation(Path("other.dcm"), { 97, 65, 3, 2, false, true });
  const auto writer = WriterOf(Read<Grey>("other.dcm"));
  writer->SetFileName(Path("other.dcm"));
  writer->SetOverwrite(true);
  EXPECT_HOLDS(ErrorOf(writer), "never overwritten");
}

TEST_F(DicomPipeline, AColourFileThatIsReadAsGreyKeepsItsFlow)
{
  WriteSimulation(Path("in.dcm"), { 240, 180, 3, 1, true, true, false, true });
  const auto despeckle = [&](const auto & image) {
    using Image = typename std::decay_t<decltype(image)>::ObjectType;
    const auto filter = itk::UltrasoundDespeckleImageFilter<Image>::New();
    filter->SetInput(image);
    filter->SetMethod("llmmse");
    const auto writer = WriterOf(typename Image::Pointer(filter->GetOutput()));
    writer->SetOverwrite(true);
    writer->Update();
    return PixelsOf(Read<Colour>("out.dcm").GetPointer());
  };
  const auto inColour = despeckle(Read<Colour>("in.dcm"));
  EXPECT_FALSE(inColour == PixelsOf(Read<Colour>("in.dcm").GetPointer()));
  EXPECT_TRUE(despeckle(Read<Grey>("in.dcm")) == inColour);
}

TEST_F(DicomPipeline, TheFilesRegionsFollowACrop)
{
  WriteSimulation(Path("in.dcm"), { 240, 180, 3, 1, true, false, true, true });
  const auto image = Read<Grey>("in.dcm");
  Source     file = *FileOf(*image);
  file.hints.excluded = { Box::OfSize(240, 60).Shifted({ 0, 120, 0 }) };
  AttachFile(ToItkImage(image.GetPointer()), file);
  const auto crop = itk::RegionOfInterestImageFilter<Grey, Grey>::New();
  crop->SetInput(image);
  crop->SetRegionOfInterest({ { { 10, 30, 1 } }, { { 200, 140, 2 } } });
  const auto filter = itk::UltrasoundDespeckleImageFilter<Grey>::New();
  filter->SetInput(crop->GetOutput());
  filter->Update();
  EXPECT_EQ(filter->GetMethodUsed(), "learned");
  EXPECT_EQ(filter->GetTissueOutput()->GetPixel({ { 30, 89, 1 } }), 1);
  EXPECT_EQ(filter->GetTissueOutput()->GetPixel({ { 30, 90, 1 } }), 0);
  EXPECT_TRUE(filter->GetNotes().empty());

  itk::Object::GlobalWarningDisplayOff();
  crop->GetOutput()->SetSpacing(3.0);
  filter->Update();
  ASSERT_EQ(filter->GetNotes().size(), 1U);
  EXPECT_HOLDS(filter->GetNotes()[0], "regions were not used");
  filter->SetHints({});
  filter->Update();
  EXPECT_TRUE(filter->GetNotes().empty());
}

TEST_F(DicomPipeline, HintsSetByHandDoNotHideThatTheFlowIsLost)
{
  itk::Object::GlobalWarningDisplayOff();
  const auto crop = itk::RegionOfInterestImageFilter<Grey, Grey>::New();
  const auto image = Read<Grey>("in.dcm");
  crop->SetInput(image);
  crop->SetRegionOfInterest({ { { 10, 10, 0 } }, { { 80, 50, 1 } } });
  const auto filter = itk::UltrasoundDespeckleImageFilter<Grey>::New();
  filter->SetInput(crop->GetOutput());
  filter->SetHints({});
  filter->Update();
  ASSERT_FALSE(filter->GetNotes().empty());
  EXPECT_HOLDS(filter->GetNotes()[0], "flow is taken for tissue");
}

TEST_F(DicomPipeline, WhateverChangesTheFiltersResultChangesTheUid)
{
  const auto source = itk::UltrasoundDicomSource<Colour>::New();
  source->SetFileName(Path("in.dcm"));
  const auto filter = itk::UltrasoundDespeckleImageFilter<Colour>::New();
  filter->SetInput(source->GetOutput());
  const auto writer = WriterOf(Colour::Pointer(filter->GetOutput()));
  writer->SetDescription("");
  writer->SetOverwrite(true);
  Grey::Pointer                            mask;
  const std::vector<std::function<void()>> changes{
    [] {},
    [&] { filter->SetMethod("llmmse"); },
    [&] { filter->SetParameter("levels", 2); },
    [&] { filter->SetStrength(0.5); },
    [&] { filter->SliceBySliceOff(); },
    [&] { filter->SetHints({}); },
    [&] { filter->FindScanAreaOff(); },
    [&] { filter->SetMaskImage(mask = Read<Grey>("in.dcm")); },
    [&] {
      mask->SetPixel({}, 1);
      mask->Modified();
    },
    [&] {
      source->UpdateLargestPossibleRegion();
      source->GetOutput()->SetPixel({}, Colour::PixelType(9));
      source->GetOutput()->Modified();
    },
    [&] { writer->SetDescription("and more"); },
  };
  std::set<std::string> uids;
  for (const auto & change : changes)
  {
    change();
    writer->Update();
    EXPECT_TRUE(uids.insert(OpenDicom(Path("out.dcm"))->GetIdentity().sopInstanceUid).second) << uids.size();
  }

  const auto after = Rationed(filter->GetOutput());
  writer->SetInput(after->GetOutput());
  writer->SetDescription("");
  EXPECT_HOLDS(ErrorOf(writer), "Description must be given");
}

TEST_F(DicomPipeline, TheSourceRefusesWhatDoesNotFit)
{
  EXPECT_THROW(Read<Grey>("missing.dcm"), itk::ExceptionObject);
  using Flat = itk::Image<std::uint8_t, 2>;
  EXPECT_THROW(Read<Flat>("in.dcm"), itk::ExceptionObject);
  using Narrow = itk::Image<std::int8_t, 3>;
  EXPECT_THROW(Read<Narrow>("in.dcm"), itk::ExceptionObject);
}

TEST_F(DicomPipeline, CleaningUpSparesAFolderInUse)
{
  Ledger         ledger;
  StagedOutput   inUse(Path("a.png"), {}, ledger);
  const fs::path staging = inUse.Path().parent_path();
  fs::create_directory(Path(".despeckle-partial-123456"));
  StagedOutput::RemoveAbandoned(Path(""));
  EXPECT_TRUE(fs::exists(staging));
  EXPECT_FALSE(fs::exists(Path(".despeckle-partial-123456")));
}
} // namespace
} // namespace despeckle::test
