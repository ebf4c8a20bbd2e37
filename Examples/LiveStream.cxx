// Plays a DICOM clip into a stream as a probe would, and prints the time that each frame takes.
#include "itkDespeckleStream.h"
#include "itkExtractImageFilter.h"
#include "itkRGBPixel.h"
#include "itkUltrasoundDicomSource.h"

#include <chrono>

int
main(int argc, char * argv[])
try
{
  if (argc != 2)
  {
    throw std::invalid_argument("usage: LiveStream CLIP.dcm");
  }
  using Pixel = itk::RGBPixel<unsigned char>;
  using Clip = itk::Image<Pixel, 3>;
  auto source = itk::UltrasoundDicomSource<Clip>::New();
  source->SetFileName(argv[1]);
  source->UpdateOutputInformation();
  auto probe = itk::ExtractImageFilter<Clip, itk::Image<Pixel, 2>>::New();
  probe->SetInput(source->GetOutput());
  probe->SetDirectionCollapseToIdentity();

  despeckle::Stream stream;
  Clip::RegionType  region = source->GetOutput()->GetLargestPossibleRegion();
  const auto        frames = static_cast<itk::IndexValueType>(region.GetSize(2));
  region.SetSize(2, 0);
  for (itk::IndexValueType frame = 0; frame < frames; ++frame)
  {
    region.SetIndex(2, frame);
    probe->SetExtractionRegion(region);
    probe->Update();

    const auto                                      start = std::chrono::steady_clock::now();
    const auto                                      result = stream(probe->GetOutput());
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    std::cout << "frame " << frame << ": " << result->GetLargestPossibleRegion().GetSize() << " in " << taken.count()
              << " ms\n";
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
