#include "FilterSupport.h"
#include "despeckleSimulation.h"
#include "despeckleStagedOutput.h"
#include "itkDerivedDicomWriter.h"
#include "itkRGBPixel.h"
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

TEST_F(DicomPipeline, TheSourceRefusesWhatDoesNotFit)
{
  EXPECT_THROW(Read<Grey>("missing.dcm"), itk::ExceptionObject);
  using Flat = itk::Image<std::uint8_t, 2>;
  EXPECT_THROW(Read<Flat>("in.dcm"), itk::ExceptionObject);
}

TEST_F(DicomPipeline, CleaningUpSparesAFolderInUse)
{
  Ledger         ledger;
  StagedOutput   inUse(Path("a.png"), ledger);
  const fs::path staging = inUse.Path().parent_path();
  fs::create_directory(Path(".despeckle-partial-123456"));
  StagedOutput::RemoveAbandoned(Path(""));
  EXPECT_TRUE(fs::exists(staging));
  EXPECT_FALSE(fs::exists(Path(".despeckle-partial-123456")));
}
} // namespace
} // namespace despeckle::test
