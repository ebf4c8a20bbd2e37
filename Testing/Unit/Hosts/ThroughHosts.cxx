// Despeckles one file through ITK and through VTK, for the tests that compare the hosts, and prints their notes. It
// takes a MetaImage file of bytes or floats, which ITK's own reader reads, or a DICOM clip in colour with a MetaImage
// mask.
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkMetaImageIO.h"
#include "itkRGBPixel.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "itkUltrasoundDicomSource.h"
#include "itkVectorImage.h"
#include "vtkDespeckleImageFilter.h"

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkTypeTraits.h>

namespace
{
using Mask = itk::Image<unsigned char, 3>;

template <typename TImage>
typename TImage::Pointer
Read(const char * name)
{
  const auto reader = itk::ImageFileReader<TImage>::New();
  reader->SetImageIO(itk::MetaImageIO::New());
  reader->SetFileName(name);
  reader->Update();
  return reader->GetOutput();
}

template <typename TImage>
void
Write(const TImage * image, const char * name)
{
  const auto writer = itk::ImageFileWriter<TImage>::New();
  writer->SetImageIO(itk::MetaImageIO::New());
  writer->SetInput(image);
  writer->SetFileName(name);
  writer->Update();
}

template <typename TImage>
vtkSmartPointer<vtkImageData>
ToVtk(const TImage & image)
{
  using Pixel = typename TImage::PixelType;
  const auto size = image.GetBufferedRegion().GetSize();
  auto       result = vtkSmartPointer<vtkImageData>::New();
  result->SetDimensions(static_cast<int>(size[0]), static_cast<int>(size[1]), static_cast<int>(size[2]));
  result->SetSpacing(image.GetSpacing().GetDataPointer());
  result->SetOrigin(image.GetOrigin().GetDataPointer());
  result->SetDirectionMatrix(image.GetDirection()[0]);
  result->AllocateScalars(vtkTypeTraits<typename itk::NumericTraits<Pixel>::ValueType>::VTKTypeID(),
                          static_cast<int>(image.GetNumberOfComponentsPerPixel()));
  std::copy_n(image.GetBufferPointer(),
              image.GetPixelContainer()->Size(),
              static_cast<typename TImage::InternalPixelType *>(result->GetScalarPointer()));
  return result;
}

template <typename TImage>
void
Despeckle(const TImage & image, const Mask * mask, bool isClip, const char * byItk, const char * byVtk)
{
  const auto inItk = itk::UltrasoundDespeckleImageFilter<TImage>::New();
  inItk->SetInput(&image);
  inItk->SetMaskImage(mask);
  Write(inItk->GetOutput(), byItk);

  const vtkNew<vtkDespeckleImageFilter> inVtk;
  inVtk->SetInputData(ToVtk(image));
  inVtk->SetMaskData(mask != nullptr ? ToVtk(*mask) : nullptr);
  inVtk->SetSliceBySlice(isClip);
  inVtk->Update();
  vtkImageData *                 output = inVtk->GetOutput();
  typename TImage::DirectionType direction;
  std::copy_n(output->GetDirectionMatrix()->GetData(), 9, direction[0]);
  const auto result = TImage::New();
  result->SetRegions(image.GetBufferedRegion());
  result->SetSpacing(output->GetSpacing());
  result->SetOrigin(output->GetOrigin());
  result->SetDirection(direction);
  result->SetNumberOfComponentsPerPixel(image.GetNumberOfComponentsPerPixel());
  result->Allocate();
  std::copy_n(static_cast<typename TImage::InternalPixelType *>(output->GetScalarPointer()),
              result->GetPixelContainer()->Size(),
              result->GetBufferPointer());
  Write(result.GetPointer(), byVtk);

  for (const auto & [host, notes] : { std::pair("itk", inItk->GetNotes()), std::pair("vtk", inVtk->GetNotes()) })
  {
    for (const std::string & note : notes)
    {
      std::cout << host << ": " << note << '\n';
    }
  }
}
} // namespace

int
main(int count, char ** words)
try
{
  if (count != 5)
  {
    throw std::invalid_argument("usage: ThroughHosts IN BY_ITK.mha BY_VTK.mha floats|bytes|clip|MASK.mha");
  }
  // VTK has no dictionary, so it is told what a clip is. ITK is not.
  const std::string kind = words[4];
  if (kind == "floats")
  {
    Despeckle(*Read<itk::Image<float, 3>>(words[1]), nullptr, false, words[2], words[3]);
    return EXIT_SUCCESS;
  }
  if (kind == "bytes" || kind == "clip")
  {
    Despeckle(*Read<itk::VectorImage<unsigned char, 3>>(words[1]), nullptr, kind == "clip", words[2], words[3]);
    return EXIT_SUCCESS;
  }
  const auto source = itk::UltrasoundDicomSource<itk::Image<itk::RGBPixel<unsigned char>, 3>>::New();
  source->SetFileName(words[1]);
  source->Update();
  Despeckle(*source->GetOutput(), Read<Mask>(words[4]), true, words[2], words[3]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
