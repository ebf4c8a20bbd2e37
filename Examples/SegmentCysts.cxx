// Despeckles a MetaImage volume and labels what is dark inside the scan, in eight pieces, none of which is the whole.
#include "itkBinaryThresholdImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkMaskImageFilter.h"
#include "itkMetaImageIO.h"
#include "itkScanAreaImageFilter.h"
#include "itkWaveletShrinkageDespeckleImageFilter.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 4)
  {
    throw std::invalid_argument("usage: SegmentCysts IN.mha LABELS.mha BRIGHTEST_CYST_LEVEL");
  }
  using Image = itk::Image<float, 3>;
  using Labels = itk::Image<unsigned char, 3>;
  auto reader = itk::ImageFileReader<Image>::New();
  reader->SetImageIO(itk::MetaImageIO::New());
  reader->SetFileName(argv[1]);

  auto scanned = itk::ScanAreaImageFilter<Image>::New();
  scanned->SetInput(reader->GetOutput());

  auto despeckle = itk::WaveletShrinkageDespeckleImageFilter<Image>::New();
  despeckle->SetInput(reader->GetOutput());
  despeckle->SetMaskImage(scanned->GetOutput());

  auto dark = itk::BinaryThresholdImageFilter<Image, Labels>::New();
  dark->SetInput(despeckle->GetOutput());
  dark->SetUpperThreshold(std::stof(argv[3]));

  auto cysts = itk::MaskImageFilter<Labels, Labels>::New();
  cysts->SetInput(dark->GetOutput());
  cysts->SetMaskImage(scanned->GetOutput());

  auto writer = itk::ImageFileWriter<Labels>::New();
  writer->SetImageIO(itk::MetaImageIO::New());
  writer->SetInput(cysts->GetOutput());
  writer->SetFileName(argv[2]);
  writer->SetNumberOfStreamDivisions(8);
  writer->Update();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
