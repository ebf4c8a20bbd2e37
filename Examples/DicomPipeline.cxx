// The main job as an ITK pipeline: a DICOM file in, and a derived one out, a frame at a time.
#include "itkDerivedDicomWriter.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "itkUltrasoundDicomSource.h"
#include "itkVectorImage.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 3)
  {
    throw std::invalid_argument("usage: DicomPipeline IN.dcm OUT.dcm");
  }
  // This holds any file: grey or colour, 8 or 16 bits, with depth and time.
  using Image = itk::VectorImage<int, 4>;
  auto source = itk::UltrasoundDicomSource<Image>::New();
  source->SetFileName(argv[1]);

  auto despeckle = itk::UltrasoundDespeckleImageFilter<Image>::New();
  despeckle->SetInput(source->GetOutput());

  auto writer = itk::DerivedDicomWriter<Image>::New();
  writer->SetInput(despeckle->GetOutput());
  writer->SetSourceFileName(argv[1]);
  writer->SetFileName(argv[2]);
  writer->Update();
  std::cout << despeckle->GetMethodUsed() << ": " << despeckle->GetSpeckleModel() << '\n';
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
