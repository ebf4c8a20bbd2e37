#include "despeckleImageFormats.h"

#include "itkJPEGImageIO.h"
#include "itkMetaImageIO.h"
#include "itkNiftiImageIO.h"
#include "itkNrrdImageIO.h"
#include "itkPNGImageIO.h"
#include "itkTIFFImageIO.h"
#include "itksys/SystemTools.hxx"

#include <fstream>

namespace despeckle
{
namespace
{
template <typename TIO>
itk::ImageIOBase::Pointer
NewIO()
{
  return TIO::New().GetPointer();
}

const std::vector<ImageFormat> &
Formats()
{
  using Type = SampleType;
  static const std::vector<ImageFormat> formats{
    { "PNG", { ".png" }, NewIO<itk::PNGImageIO>, { Type::UInt8, Type::UInt16 }, false, false },
    { "JPEG", { ".jpg", ".jpeg" }, NewIO<itk::JPEGImageIO>, { Type::UInt8 }, false, true },
    { "TIFF",
      { ".tif", ".tiff" },
      NewIO<itk::TIFFImageIO>,
      { Type::UInt8, Type::Int8, Type::UInt16, Type::Int16, Type::Float32 },
      true,
      false },
    { "NRRD", { ".nrrd", ".nhdr" }, NewIO<itk::NrrdImageIO>, {}, true, false, true },
    { "MetaImage", { ".mha", ".mhd" }, NewIO<itk::MetaImageIO>, {}, true, false, true },
    { "NIfTI", { ".nii", ".nii.gz" }, NewIO<itk::NiftiImageIO>, {}, true, false, true },
  };
  return formats;
}

std::pair<const ImageFormat *, std::string>
MatchName(const fs::path & path)
{
  const std::string name = itksys::SystemTools::LowerCase(path.filename().string());
  for (const ImageFormat & format : Formats())
  {
    for (const std::string & ending : format.endings)
    {
      if (itksys::SystemTools::StringEndsWith(name, ending.c_str()))
      {
        return { &format, ending };
      }
    }
  }
  return {};
}
} // namespace

const ImageFormat *
FormatByName(const fs::path & path)
{
  return MatchName(path).first;
}

std::string
EndingOf(const fs::path & path)
{
  return MatchName(path).second;
}

const ImageFormat *
FormatOfFile(const fs::path & path)
{
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  for (const auto & [mark, name] :
       { std::pair("\x89PNG", ".png"), { "\xFF\xD8\xFF", ".jpg" }, { "II*", ".tif" }, { "NRRD", ".nrrd" } })
  {
    if (start.rfind(mark, 0) == 0)
    {
      return FormatByName(name);
    }
  }
  return FormatByName(path);
}

itk::IOComponentEnum
ComponentOf(SampleType type)
{
  return WithSampleType(type, [](auto zero) { return itk::ImageIOBase::MapPixelType<decltype(zero)>::CType; });
}

itk::ImageIORegion
SlicesOf(const itk::ImageIOBase & io, Coordinate first, Coordinate end)
{
  itk::ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    region.SetIndex(axis, axis == 2 ? first : 0);
    region.SetSize(axis, axis == 2 ? static_cast<itk::SizeValueType>(end - first) : io.GetDimensions(axis));
  }
  return region;
}
} // namespace despeckle
