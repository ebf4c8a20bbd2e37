// Sets ultrasound DICOM pictures side by side in a PNG.
#include "itkImageFileWriter.h"
#include "itkPNGImageIO.h"
#include "itkRGBPixel.h"
#include "itkTileImageFilter.h"
#include "itkUltrasoundDicomSource.h"

int
main(int argc, char * argv[])
try
{
  if (argc < 4)
  {
    throw std::invalid_argument("usage: BeforeAndAfter SOURCE.dcm RESULT.dcm... PICTURE.png");
  }
  using Picture = itk::Image<itk::RGBPixel<unsigned char>, 2>;
  auto                             tiles = itk::TileImageFilter<Picture, Picture>::New();
  itk::FixedArray<unsigned int, 2> layout;
  layout[0] = argc - 2;
  layout[1] = 1;
  tiles->SetLayout(layout);
  for (unsigned int side = 0; side < layout[0]; ++side)
  {
    auto source = itk::UltrasoundDicomSource<Picture>::New();
    source->SetFileName(argv[1 + side]);
    source->Update();
    tiles->SetInput(side, source->GetOutput());
  }
  auto writer = itk::ImageFileWriter<Picture>::New();
  writer->SetImageIO(itk::PNGImageIO::New());
  writer->SetInput(tiles->GetOutput());
  writer->SetFileName(argv[argc - 1]);
  writer->Update();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
