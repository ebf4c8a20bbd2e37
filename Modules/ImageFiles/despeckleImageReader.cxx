#include "despeckleImageReader.h"

#include "despeckleImageChecks.h"
#include "despeckleImageFormats.h"
#include "despecklePaths.h"
#include "despecklePixelFiles.h"
#include "despeckleStackRun.h"
#include "itkMetaDataObject.h"

#include <cstring>
#include <mutex>

namespace despeckle
{
namespace
{
StackLayout
LayoutOf(const itk::ImageIOBase & io)
{
  constexpr double mostSlicePixels = 1U << 28U;
  constexpr double mostSlices = 1e6;
  StackLayout      layout;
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
ReadSlices(itk::ImageIOBase & io, const StackLayout & layout, Coordinate first, Coordinate end, void * slices)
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
  Source            source{ { LayoutOf(*io), {} }, GeometryOf(*io), format->name, io->GetMetaDataDictionary() };
  const StackLayout layout = source.stack.layout;
  source.stack.lossy = format->lossy;
  // The PLUS toolkit stores clips as 3D images, with fields for each frame.
  const std::vector<std::string> keys = source.metaData.GetKeys();
  source.stack.isVolume = layout.size[2] > 1 && std::none_of(keys.begin(), keys.end(), [](const std::string & key) {
                            return key.rfind("Seq_Frame", 0) == 0;
                          });

  const Coordinate bytes = layout.SliceBytes() * layout.size[2];
  if (format->name == "NIfTI")
  {
    // As stored, which with a rescale slope is not as ITK reads it.
    const auto field = [&](const char * key) {
      std::string text;
      itk::ExposeMetaData(source.metaData, key, text);
      return std::strtod(text.c_str(), nullptr);
    };
    RequireWholeNifti(path,
                      field("vox_offset") + field("bitpix") / 8 * static_cast<double>(Box{ {}, layout.size }.Count()));
  }
  if (bytes >= SmallestStreamedBytes && format->name == "MetaImage" && io->CanStreamRead())
  {
    io->SetUseStreamedReading(true);
    source.stack.read = [=, mutex = std::make_shared<std::mutex>()](Coordinate first, Coordinate end, void * slices) {
      const std::lock_guard lock(*mutex);
      Blaming(path, [&] { ReadSlices(*io, layout, first, end, slices); });
      requireUnchanged();
    };
    return source;
  }
  // Left untouched, so that a header that claims too much costs no memory.
  const std::shared_ptr<void> pixels(std::malloc(bytes), &std::free);
  if (!pixels)
  {
    throw std::bad_alloc();
  }
  ReadSlices(*io, layout, 0, layout.size[2], pixels.get());
  requireUnchanged();
  source.stack.read = [pixels, read = ReaderOf(pixels.get(), layout.SliceBytes())](
                        Coordinate first, Coordinate end, void * slices) { read(first, end, slices); };
  return source;
}

/** Where the first pixel of a part lies in the whole, if the two share a grid. */
std::optional<Index>
PlaceOnGrid(const Geometry & part, const Geometry & whole)
{
  const auto dot = [](const std::array<double, 3> & a, const std::array<double, 3> & b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  Index place{};
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const double pixels =
      (dot(part.origin, whole.axes[axis]) - dot(whole.origin, whole.axes[axis])) / whole.spacing[axis];
    const bool sameStep =
      std::abs(dot(part.axes[axis], whole.axes[axis]) * part.spacing[axis] / whole.spacing[axis] - 1) < 1e-4;
    const bool onPixel = std::abs(pixels) < 1e9 && std::abs(pixels - std::round(pixels)) < 0.05;
    if (!sameStep || !onPixel)
    {
      return std::nullopt;
    }
    place[axis] = std::lround(pixels);
  }
  return place;
}

} // namespace

Source
OpenImage(const fs::path & path, Ledger & ledger)
{
  return Blaming(path, [&] { return Open(path, ledger); });
}

SliceReader
OpenMask(const fs::path & path, Ledger & ledger, const StackLayout & layout, const Geometry * geometry)
{
  const Source  source = OpenImage(path, ledger);
  const Index & size = source.stack.layout.size;
  const bool    fits =
    size[0] == layout.size[0] && size[1] == layout.size[1] && (size[2] == layout.size[2] || size[2] == 1);
  const std::optional<Index> placed =
    geometry != nullptr && source.geometry.dimensions == 3 ? PlaceOnGrid(source.geometry, *geometry) : std::nullopt;
  if (!fits && !placed)
  {
    throw FileError(path, "the mask is " + SizeText(size) + ", but the image is " + SizeText(layout.size));
  }
  Box covered = Box{ {}, size }.Shifted(placed.value_or(Index{}));
  covered.upper[2] = placed ? covered.upper[2] : layout.size[2];
  return [mask = source.stack, covered, layout](Coordinate first, Coordinate end, void * slices) {
    const StackLayout & own = mask.layout;
    const Coordinate    colours = own.channels >= 3 ? 3 : 1;
    const Box           wanted{ { 0, 0, first }, { layout.size[0], layout.size[1], end } };
    const Box           shared = wanted.Intersection(covered);
    auto *              result = static_cast<std::uint8_t *>(slices);
    std::fill_n(result, wanted.Count(), 0);
    WithSampleType(own.type, [&](auto zero) {
      std::vector<decltype(zero)> values(own.SlicePixels() * own.channels);
      for (const auto [left, y, z] : Rows(shared))
      {
        const Coordinate slice = std::min(z - covered.lower[2], own.size[2] - 1);
        if (y == shared.lower[1])
        {
          mask.read(slice, slice + 1, values.data());
        }
        auto           pixel = values.begin() + covered.Offset(left, y, covered.lower[2]) * own.channels;
        std::uint8_t * row = result + wanted.Offset(left, y, z);
        for (Coordinate x = 0, width = shared.Size(0); x < width; ++x, pixel += own.channels)
        {
          row[x] = std::count(pixel, pixel + colours, zero) < colours ? 1 : 0;
        }
      }
    });
  };
}
} // namespace despeckle
