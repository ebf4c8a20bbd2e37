// Nearly every ITK program reads and writes like this. The recipe in docs/itk.md must build it.
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "itkUltrasoundDicomSource.h"

int
main(int, char ** words)
try
{
  using Image = itk::Image<unsigned char, 3>;
  const auto reader = itk::ImageFileReader<Image>::New();
  const auto source = itk::UltrasoundDicomSource<Image>::New();
  const auto filter = itk::UltrasoundDespeckleImageFilter<Image>::New();
  const auto writer = itk::ImageFileWriter<Image>::New();
  reader->SetFileName(words[1]);
  source->SetFileName(words[1]);
  filter->SetInput(std::string(words[1]).find(".dcm") != std::string::npos ? source->GetOutput() : reader->GetOutput());
  writer->SetInput(filter->GetOutput());
  writer->SetFileName(words[2]);
  writer->Update();
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
