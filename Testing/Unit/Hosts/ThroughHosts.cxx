// Despeckles one MetaImage volume through the ITK filters and through VTK, for the test that compares all four hosts.
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkLLMMSEDespeckleImageFilter.h"
#include "itkMetaImageIO.h"
#include "itkScanAreaImageFilter.h"
#include "vtkDespeckleImageFilter.h"

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>

namespace
{
using Volume = itk::Image<float, 3>;

void
Write(const Volume * volume, const char * name)
{
  const auto writer = itk::ImageFileWriter<Volume>::New();
  writer->SetImageIO(itk::MetaImageIO::New());
  writer->SetInput(volume);
  writer->SetFileName(name);
  writer->Update();
}

Volume::Pointer
ThroughVtk(const Volume & volume)
{
  const Volume::SizeType     size = volume.GetBufferedRegion().GetSize();
  const vtkNew<vtkImageData> image;
  image->SetDimensions(static_cast<int>(size[0]), static_cast<int>(size[1]), static_cast<int>(size[2]));
  image->SetSpacing(volume.GetSpacing().GetDataPointer());
  image->SetOrigin(volume.GetOrigin().GetDataPointer());
  image->SetDirectionMatrix(volume.GetDirection()[0]);
  image->AllocateScalars(VTK_FLOAT, 1);
  std::copy_n(volume.GetBufferPointer(), image->GetNumberOfPoints(), static_cast<float *>(image->GetScalarPointer()));
  const vtkNew<vtkDespeckleImageFilter> filter;
  filter->SetInputData(image);
  filter->Update();

  vtkImageData *        output = filter->GetOutput();
  Volume::DirectionType direction;
  std::copy_n(output->GetDirectionMatrix()->GetData(), 9, direction[0]);
  auto result = Volume::New();
  result->SetRegions(size);
  result->SetSpacing(output->GetSpacing());
  result->SetOrigin(output->GetOrigin());
  result->SetDirection(direction);
  result->Allocate();
  std::copy_n(
    static_cast<float *>(output->GetScalarPointer()), output->GetNumberOfPoints(), result->GetBufferPointer());
  return result;
}
} // namespace

int
main(int count, char ** words)
try
{
  if (count != 4)
  {
    throw std::invalid_argument("usage: ThroughHosts IN.mha BY_ITK.mha BY_VTK.mha");
  }
  const auto reader = itk::ImageFileReader<Volume>::New();
  reader->SetImageIO(itk::MetaImageIO::New());
  reader->SetFileName(words[1]);
  const auto area = itk::ScanAreaImageFilter<Volume>::New();
  area->SetInput(reader->GetOutput());
  const auto filter = itk::LLMMSEDespeckleImageFilter<Volume>::New();
  filter->SetInput(reader->GetOutput());
  filter->SetMaskImage(area->GetOutput());
  Write(filter->GetOutput(), words[2]);
  reader->UpdateLargestPossibleRegion();
  Write(ThroughVtk(*reader->GetOutput()), words[3]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
