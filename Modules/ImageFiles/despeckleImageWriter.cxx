#include "despeckleImageWriter.h"

#include "despecklePixelFiles.h"

#include <unistd.h>

#include <cerrno>
#include <future>

namespace despeckle
{
namespace
{
bool
IsWriteFailure(int error)
{
#ifdef EDQUOT
  if (error == EDQUOT)
  {
    return true;
  }
#endif
  return error == ENOSPC || error == EFBIG || error == EIO;
}

/** All that `write` puts in the file that it is given, which never fills up. */
std::string
Captured(const std::function<void(const fs::path &)> & write)
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
  {
    throw std::system_error(errno, std::generic_category());
  }
  std::future<std::string> reading = std::async(std::launch::async, [&] {
    std::string             bytes;
    std::array<char, 16384> part{};
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);
         bytes.append(part.data(), std::max<ssize_t>(count, 0)))
    {
      count = read(ends[0], part.data(), part.size());
    }
    close(ends[0]);
    return bytes;
  });
  {
    const std::unique_ptr<int, void (*)(const int *)> closer(&ends[1], [](const int * end) { close(*end); });
    write("/dev/fd/" + std::to_string(ends[1]));
  }
  return reading.get();
}

/** These formats have one axis for frames or slices. */
Layout
StackOf(const Layout & layout)
{
  return { layout.StackSize(), 1, layout.type, layout.channels };
}

itk::ImageIOBase::Pointer
NewWriter(const fs::path & path, const Source & source)
{
  const Layout        layout = StackOf(source.layout);
  const ImageFormat * format = FormatByName(path);
  if (format == nullptr)
  {
    throw FileError(path, "the name must end in .png, .jpg, .tif, .nrrd, .mha or .nii, as only DICOM can become DICOM");
  }
  const bool holdsType =
    format->types.empty() || std::count(format->types.begin(), format->types.end(), layout.type) > 0;
  const std::string type = itk::ImageIOBase::GetComponentTypeAsString(ComponentOf(layout.type));
  if (!holdsType || (format->lossy && layout.channels % 2 == 0))
  {
    throw FileError(path,
                    format->name + " cannot hold " + (holdsType ? "an alpha channel" : "pixels of the type " + type) +
                      "; write .nrrd, .mha or .nii");
  }
  if (!format->holdsSlices && layout.size[2] > 1)
  {
    throw FileError(path,
                    format->name + " cannot hold " + std::to_string(layout.size[2]) +
                      " frames; write .nrrd, .mha, .nii or .tif");
  }

  const Geometry &          geometry = source.geometry;
  const unsigned            dimensions = format->holdsSlices ? geometry.dimensions : 2;
  itk::ImageIOBase::Pointer io = format->newIO();
  io->SetNumberOfDimensions(dimensions);
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    io->SetDimensions(axis, static_cast<itk::SizeValueType>(layout.size[axis]));
    io->SetSpacing(axis, geometry.spacing[axis]);
    io->SetOrigin(axis, geometry.origin[axis]);
    io->SetDirection(axis, std::vector<double>(geometry.axes[axis].begin(), geometry.axes[axis].begin() + dimensions));
  }
  using Pixel = itk::IOPixelEnum;
  io->SetComponentType(ComponentOf(layout.type));
  io->SetNumberOfComponents(static_cast<unsigned>(layout.channels));
  io->SetPixelType(std::array{ Pixel::SCALAR, Pixel::VECTOR, Pixel::RGB, Pixel::RGBA }[layout.channels - 1]);
  if (format->name == source.format)
  {
    io->SetMetaDataDictionary(std::any_cast<const itk::MetaDataDictionary &>(source.fields));
  }
  return io;
}

void
WriteSlices(itk::ImageIOBase & io, const void * slices, const fs::path & destination, const fs::path & target)
{
  io.SetFileName(destination.string());
  // Several of ITK's writers ignore a failed write, so errno has to tell.
  errno = 0;
  std::string failure;
  try
  {
    io.Write(slices);
  }
  catch (const itk::ExceptionObject &)
  {
    failure = CurrentCause();
  }
  if (IsWriteFailure(errno))
  {
    ThrowUnwritable(target);
  }
  if (!failure.empty())
  {
    throw FileError(target, "cannot be written: " + failure);
  }
}
} // namespace

ImageWriter::ImageWriter(const fs::path & path, const Source & source, Ledger & ledger)
  : m_Path(path)
  , m_Ledger(ledger)
  , m_Layout(StackOf(source.layout))
  , m_IO(NewWriter(path, source))
  , m_Streams(FormatByName(path)->name == "MetaImage" &&
              m_Layout.SliceBytes() * m_Layout.size[2] >= SmallestStreamedBytes)
{
  RequireImageReplaceable(path, ledger);
  m_IO->SetUseStreamedWriting(m_Streams);
}

void
ImageWriter::Write(const PixelSpan & slices)
{
  const Coordinate count = slices.box.Size(2);
  if (m_Streams || count == m_Layout.size[2])
  {
    WriteToFile(m_Written, m_Written + count, slices.first);
  }
  else
  {
    m_Pixels.reserve(m_Layout.size[2] * m_Layout.SliceBytes());
    m_Pixels.insert(m_Pixels.end(), slices.first, slices.first + slices.ByteCount());
  }
  m_Written += count;
}

void
ImageWriter::WriteToFile(Coordinate first, Coordinate end, const void * slices)
{
  m_IO->SetIORegion(SlicesOf(*m_IO, first, end));
  StagedOutput &  output = m_Output ? *m_Output : m_Output.emplace(m_Path, m_Ledger);
  const auto      write = [&](const fs::path & destination) { WriteSlices(*m_IO, slices, destination, m_Path); };
  std::error_code unknown;
  // ITK's PNG and JPEG writers end the process when a write fails.
  if (!FormatByName(m_Path)->holdsSlices && fs::is_directory("/dev/fd", unknown))
  {
    const std::string bytes = Captured(write);
    output.Write(bytes.data(), bytes.size());
  }
  else
  {
    write(output.Path(EndingOf(m_Path)));
  }
}

bool
ImageWriter::Commit(bool overwrite)
{
  if (!m_Pixels.empty())
  {
    WriteToFile(0, m_Layout.size[2], m_Pixels.data());
  }
  return IsDetached(m_Path) ? PublishDetached(m_Output->Path(), m_Path, m_Ledger, overwrite)
                            : m_Output->Commit(overwrite);
}

std::string
EncodePng(const PixelSpan & picture)
{
  const fs::path                  name = "picture.png";
  const itk::ImageIOBase::Pointer io = NewWriter(name, SourceOf(picture));
  io->SetIORegion(SlicesOf(*io, 0, 1));
  return Captured([&](const fs::path & destination) { WriteSlices(*io, picture.first, destination, name); });
}
} // namespace despeckle
