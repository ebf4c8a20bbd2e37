#include "despeckleImageReader.h"

#include "despeckleImageChecks.h"
#include "despeckleImageFormats.h"
#include "despecklePaths.h"
#include "despecklePixelFiles.h"
#include "itkMetaDataObject.h"

#include <cstring>
#include <mutex>

namespace despeckle
{
namespace
{
Layout
LayoutOf(const itk::ImageIOBase & io)
{
  constexpr double mostSlicePixels = 1U << 28U;
  constexpr double mostSlices = 1e6;
  Layout           layout;
  for (unsigned axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    if (axis >= 3 && io.GetDimensions(axis) != 1)
    {
      throw std::runtime_error("it has more than three dimensions; save each volume in a file of its own");
    }
    if (axis < 3)
    {
      layout.size[axis] = static_cast<Coordinate>(io.GetDimensions(axis));
    }
  }
  const auto [width, height, depth] = layout.size;
  if (io.GetNumberOfDimensions() == 0 || std::min({ width, height, depth }) < 1 ||
      static_cast<double>(width) * static_cast<double>(height) > mostSlicePixels ||
      static_cast<double>(depth) > mostSlices)
  {
    throw std::runtime_error("its size is outside the limits of 1 to 268435456 pixels a slice and 1000000 slices");
  }
  layout.channels = io.GetNumberOfComponents();
  if (layout.channels < 1 || layout.channels > 4)
  {
    throw std::runtime_error("its pixels have " + std::to_string(layout.channels) +
                             " components, and are neither grey nor colour");
  }
  const std::string name = itk::ImageIOBase::GetComponentTypeAsString(io.GetComponentType());
  layout.type =
    SampleTypeOf(io.GetComponentSize(), name.rfind("unsigned", 0) != 0, name == "float" || name == "double");
  return layout;
}

Geometry
GeometryOf(const itk::ImageIOBase & io)
{
  Geometry geometry;
  geometry.dimensions = std::clamp(io.GetNumberOfDimensions(), 2U, 3U);
  const unsigned known = std::min(io.GetNumberOfDimensions(), 3U);
  for (unsigned axis = 0; axis < known; ++axis)
  {
    geometry.spacing[axis] = io.GetSpacing(axis);
    geometry.origin[axis] = io.GetOrigin(axis);
    std::copy_n(io.GetDirection(axis).begin(), known, geometry.axes[axis].begin());
  }
  return geometry;
}

void
ReadSlices(itk::ImageIOBase & io, const Layout & layout, Coordinate first, Coordinate end, void * slices)
{
  // Some of ITK's readers stop at the end of a short file without a word. Then this mark is still there.
  constexpr std::string_view mark = "\xA5not-read\x5A";
  const auto                 bytes = static_cast<std::size_t>((end - first) * layout.SliceBytes());
  char *                     tail = bytes >= mark.size() ? static_cast<char *>(slices) + bytes - mark.size() : nullptr;
  if (tail != nullptr)
  {
    mark.copy(tail, mark.size());
  }
  io.SetIORegion(SlicesOf(io, first, end));
  bool whole = true;
  try
  {
    io.Read(slices);
  }
  catch (const itk::ExceptionObject &)
  {
    whole = false;
  }
  if (!whole ||
      (tail != nullptr && mark.substr(mark.size() / 2) == std::string_view(tail, mark.size()).substr(mark.size() / 2)))
  {
    throw std::runtime_error("its pixels are truncated, damaged or missing");
  }
}

/** ITK takes the pixels of a.nii.gz from a.nii, if there is one. This is a name for the file with no such neighbour. */
class LoneName
{
public:
  explicit LoneName(const fs::path & path)
    : m_Path(path)
  {
    if (EndingOf(path) != ".nii.gz" || !IsTaken(fs::path(path).replace_extension()))
    {
      return;
    }
    std::string folder = (fs::temp_directory_path() / "despeckle-XXXXXX").string();
    if (mkdtemp(folder.data()) == nullptr)
    {
      ThrowUnwritable(fs::temp_directory_path());
    }
    m_Folder = folder;
    m_Path = m_Folder / "image.nii.gz";
    fs::create_symlink(fs::absolute(path), m_Path);
  }
  LoneName(const LoneName &) = delete;
  LoneName &
  operator=(const LoneName &) = delete;
  ~LoneName()
  {
    std::error_code ignored;
    fs::remove_all(m_Folder, ignored);
  }

  const fs::path &
  Path() const
  {
    return m_Path;
  }

private:
  fs::path m_Path;
  fs::path m_Folder;
};

Source
Open(const fs::path & path, Ledger & ledger)
{
  RequireReadable(path);
  const auto requireUnchanged = [stamps = NoteImage(path, ledger)] {
    std::for_each(stamps.begin(), stamps.end(), std::mem_fn(&FileStamp::RequireUnchanged));
  };
  const ImageFormat * format = FormatOfFile(path);
  if (format == nullptr)
  {
    throw std::runtime_error("not a DICOM, PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file");
  }
  if (format->lossy)
  {
    RequireWholeJpeg(path);
  }
  if (format->name == "PNG")
  {
    RequireWholePng(path);
  }
  const itk::ImageIOBase::Pointer io = format->newIO();
  const LoneName                  name(path);
  io->SetFileName(name.Path().string());
  try
  {
    io->ReadImageInformation();
  }
  catch (const itk::ExceptionObject &)
  {
    throw std::runtime_error("not a " + format->name + " file, or a truncated one");
  }
  const Layout                    layout = LayoutOf(*io);
  const itk::MetaDataDictionary & fields = io->GetMetaDataDictionary();
  const auto                      described = [&](Source source) {
    source.geometry = GeometryOf(*io);
    source.geometry.isPlaced = format->holdsPlace;
    source.hints.lossy = format->lossy;
    source.hints.mayBeVectors = layout.channels > 1 && io->GetPixelType() != itk::IOPixelEnum::RGB &&
                                io->GetPixelType() != itk::IOPixelEnum::RGBA;
    source.format = format->name;
    source.fields = fields;
    // The PLUS toolkit stores clips as 3D images, with fields for each frame.
    const std::vector<std::string> keys = fields.GetKeys();
    const bool                     isClip =
      std::any_of(keys.begin(), keys.end(), [](const std::string & key) { return key.rfind("Seq_Frame", 0) == 0; });
    return isClip ? Regrouped(std::move(source), 1) : source;
  };

  const Coordinate bytes = layout.SliceBytes() * layout.size[2];
  if (format->name == "NIfTI")
  {
    // As stored, which with a rescale slope is not as ITK reads it.
    const auto field = [&](const char * key) {
      std::string text;
      itk::ExposeMetaData(fields, key, text);
      return std::strtod(text.c_str(), nullptr);
    };
    RequireWholeNifti(path,
                      field("vox_offset") + field("bitpix") / 8 * static_cast<double>(Box{ {}, layout.size }.Count()));
  }
  if (bytes >= SmallestStreamedBytes && format->name == "MetaImage" && io->CanStreamRead())
  {
    io->SetUseStreamedReading(true);
    return described(
      SourceOf(layout, [=, mutex = std::make_shared<std::mutex>()](Coordinate first, Coordinate end, void * slices) {
        const std::lock_guard lock(*mutex);
        Blaming(path, [&] { ReadSlices(*io, layout, first, end, slices); });
        requireUnchanged();
      }));
  }
  // Left untouched, so that a header that claims too much costs no memory.
  const std::shared_ptr<void> pixels(std::malloc(bytes), &std::free);
  if (!pixels)
  {
    throw std::bad_alloc();
  }
  ReadSlices(*io, layout, 0, layout.size[2], pixels.get());
  requireUnchanged();
  const PixelSpan all{ static_cast<std::uint8_t *>(pixels.get()), layout.Whole().box, layout.type, layout.channels };
  return described({ layout, [pixels, all](Coordinate, const Box &, PixelBuffer &) { return all; } });
}
} // namespace

Source
OpenImage(const fs::path & path, Ledger & ledger)
{
  return Blaming(path, [&] { return Open(path, ledger); });
}
} // namespace despeckle
