// A program against the interface of release 0.1, which must keep working as it stands.
#include "itkDerivedDicomWriter.h"
#include "itkLLMMSEDespeckleImageFilter.h"
#include "itkScanAreaImageFilter.h"
#include "itkUltrasoundDicomSource.h"

int
main(int argc, char * argv[])
try
{
  if (argc != 3)
  {
    throw std::invalid_argument("usage: DicomPipeline IN.dcm OUT.dcm");
  }
  using Image = itk::Image<unsigned char, 3>;
  auto source = itk::UltrasoundDicomSource<Image>::New();
  source->SetFileName(argv[1]);
  source->UpdateOutputInformation();

  auto tissue = itk::ScanAreaImageFilter<Image>::New();
  tissue->SetInput(source->GetOutput());
  tissue->SetSliceBySlice(!source->GetIsVolume());

  auto despeckle = itk::LLMMSEDespeckleImageFilter<Image>::New();
  despeckle->SetInput(source->GetOutput());
  despeckle->SetMaskImage(tissue->GetOutput());
  despeckle->SetSliceBySlice(!source->GetIsVolume());

  auto writer = itk::DerivedDicomWriter<Image>::New();
  writer->SetInput(despeckle->GetOutput());
  writer->SetSourceFileName(argv[1]);
  writer->SetFileName(argv[2]);
  writer->SetDescription("LLMMSEDespeckleImageFilter, default settings");
  writer->Update();
  std::cout << despeckle->GetSpeckleModel() << '\n';
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
