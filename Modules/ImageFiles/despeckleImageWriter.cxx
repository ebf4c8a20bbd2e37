#include "despeckleImageWriter.h"

#include "despeckleFormatFunctions.h"
#include "despeckleLosses.h"
#include "despecklePixelFiles.h"

namespace despeckle
{
namespace
{
/** A filter may overshoot a little, past the bits that the source declares. */
PixelSpan
WithinBits(const PixelSpan & slice, unsigned bits, PixelBuffer & room)
{
  if (bits == 0 || bits >= 8 * BytesOf(slice.type))
  {
    return slice;
  }
  const PixelSpan result = room.Reset(slice.box, slice.type, slice.channels);
  WithSampleType(slice.type, [&](auto zero) {
    using Sample = decltype(zero);
    const double   lowest = IsSigned(slice.type) ? -std::ldexp(0.5, static_cast<int>(bits)) : 0;
    const double   highest = lowest + std::ldexp(1.0, static_cast<int>(bits)) - 1;
    const Sample * first = slice.At<Sample>(slice.box.lower);
    std::transform(
      first, first + slice.box.Count() * slice.channels, result.At<Sample>(slice.box.lower), [=](Sample value) {
        return std::clamp(value, static_cast<Sample>(lowest), static_cast<Sample>(highest));
      });
  });
  return result;
}

/** In the other formats, and in NIfTI under gzip, the decoder notices an end that was lost. */
bool
CountsFinalZeros(const fs::path & path)
{
  const std::array endings{ ".nrrd", ".nhdr", ".mha", ".mhd", ".nii", ".bmp", ".mp4", ".avi" };
  return std::count(endings.begin(), endings.end(), EndingOf(path)) > 0;
}

void
RecordFinalZeros(const fs::path & header, const fs::path & pixels)
{
  // The header may be long, and the pixels behind it far longer.
  const ByteRange bytes(header);
  std::size_t     place = std::string::npos;
  std::uint64_t   length = 0;
  while (place == std::string::npos && length < bytes.Size())
  {
    length = 2 * length + 4096;
    place = bytes.Text(0, length).find(Mark::RoomForZeros);
  }
  const std::string word = Mark::WordForZeros(FinalZerosOf(ByteRange(pixels)));
  std::fstream      file(header, std::ios::in | std::ios::out | std::ios::binary);
  if (!(file.seekp(static_cast<std::streamoff>(place)) << word).flush())
  {
    throw std::runtime_error("its mark cannot be completed");
  }
}
} // namespace

const ImageFormat &
FormatToWrite(const fs::path & path)
{
  const ImageFormat * format = FormatByName(path);
  if (format == nullptr || format->start == nullptr)
  {
    const bool namesFormat = format != nullptr || NamesForeignFormat(path);
    throw FileError(
      path,
      (namesFormat ? path.extension().string() + " files are not written" : "only DICOM can become DICOM") +
        ", so the name must end in .png, .jpg, .bmp, .tif, .nrrd, .mha, .nii, .mp4 or .avi");
  }
  return *format;
}

ImageWriter::ImageWriter(fs::path path, Source source, const Sources & files, Ledger & ledger)
  : m_Path(std::move(path))
  , m_Format(FormatToWrite(m_Path))
  , m_Source(std::move(source))
  , m_Files(WithPixelFiles(files))
  , m_Ledger(ledger)
{
  Metadata::Tags & tags = m_Source.metadata.tags;
  if (m_Source.hints.signal == Hints::Signal::BMode && m_Format.Holds(ImageFormat::Tags) &&
      ValueOf(tags, ImageTypeKey).empty())
  {
    tags.emplace_back(ImageTypeKey, BModeType);
  }
  m_Source.metadata.mark = m_Source.metadata.mark.WithRoomForZeros(CountsFinalZeros(m_Path));
  Blaming(m_Path, [&] { RequireRoom(m_Format, m_Source); });
  RequireImageReplaceable(m_Path, ledger);
}

std::vector<std::string>
ImageWriter::Notes() const
{
  return LossesOf(m_Format, m_Source, LowerCase(m_Path.filename().string()));
}

Destination
ImageWriter::OpenDestination()
{
  StagedOutput & output = m_Output.emplace(m_Path, m_Files, m_Ledger);
  const ByteSink write = [&output](const void * bytes, std::size_t count) { output.Write(bytes, count); };
  Destination    destination{ LowerCase(m_Path.filename().string()), write, "", write, [this] {
                            return m_Output->Path(EndingOf(m_Path));
                          } };
  if (IsDetached(m_Path))
  {
    const auto into = [this](std::ofstream & stream, const fs::path & path) {
      stream.open(path, std::ios::binary);
      return [this, &stream](const void * bytes, std::size_t count) {
        if (!stream.write(static_cast<const char *>(bytes), static_cast<std::streamsize>(count)).flush())
        {
          ThrowUnwritable(m_Path);
        }
      };
    };
    const fs::path pixels = destination.path().replace_extension(".raw");
    destination.write = into(m_Detached[0], destination.path());
    destination.pixelFile = pixels.filename().string();
    destination.writePixels = into(m_Detached[1], pixels);
  }
  return destination;
}

void
ImageWriter::Attempt(const std::function<void()> & step) const
{
  Blaming(m_Path, [&] {
    try
    {
      step();
    }
    catch (const FileError &)
    {
      throw;
    }
    catch (const std::runtime_error & error)
    {
      throw std::runtime_error(std::string("cannot be written: ") + error.what());
    }
  });
}

void
ImageWriter::Write(const PixelSpan & slices)
{
  Attempt([&] {
    if (!m_Encoder)
    {
      m_Encoder = m_Format.start(m_Source, OpenDestination());
    }
    PixelBuffer room;
    for (Coordinate z = slices.box.lower[2]; z < slices.box.upper[2]; ++z)
    {
      m_Encoder->append(WithinBits(slices.Slice(z), m_Source.metadata.significantBits, room).first);
    }
  });
}

bool
ImageWriter::Commit(bool overwrite)
{
  Attempt([&] { m_Encoder.value().finish(); });
  m_Encoder.reset();
  for (std::ofstream & stream : m_Detached)
  {
    if (stream.is_open() && stream.rdbuf()->close() == nullptr)
    {
      ThrowUnwritable(m_Path);
    }
  }
  if (m_Source.metadata.mark && CountsFinalZeros(m_Path))
  {
    const fs::path & file = m_Output->Written();
    Attempt([&] { RecordFinalZeros(file, IsDetached(m_Path) ? fs::path(file).replace_extension(".raw") : file); });
  }
  return IsDetached(m_Path) ? PublishDetached(m_Output->Path(), m_Path, m_Files, m_Ledger, overwrite)
                            : m_Output->Commit(overwrite);
}

std::string
EncodePng(const PixelSpan & picture)
{
  std::string bytes;
  Destination destination;
  destination.write = [&](const void * part, std::size_t count) {
    bytes.append(static_cast<const char *>(part), count);
  };
  StartPng(SourceOf(picture), destination).append(picture.first);
  return bytes;
}
} // namespace despeckle
