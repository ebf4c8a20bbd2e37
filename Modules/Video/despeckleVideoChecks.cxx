#include "despeckleVideoChecks.h"

#include "despeckleJpegCodec.h"

namespace despeckle
{
namespace
{
bool
HasWholeBoxes(const ByteRange & file)
{
  for (std::uint64_t place = 0; file.Size() - place >= 8;)
  {
    const std::string   head = file.Text(place, 16);
    const std::string   name = head.substr(4, 4);
    const std::uint64_t length = WordAt(head, 0, 4, true) == 1 ? WordAt(head, 8, 8, true) : WordAt(head, 0, 4, true);
    if (length < 8 || length > file.Size() - place)
    {
      // A length of 0 means the rest of the file, and phones append data of their own.
      return length == 0 || (name != "mdat" && name != "moov" && name != "moof");
    }
    place += length;
  }
  return true;
}

bool
HasWholeChunks(const ByteRange & file)
{
  std::uint64_t place = 0;
  while (file.Text(place, 4) == "RIFF")
  {
    // A writer that cannot seek leaves the length open.
    const std::uint64_t length = WordAt(file.Text(place, 8), 4, 4);
    place = length == UINT32_MAX ? file.Size() : place + 8 + length;
  }
  return place <= file.Size() + 1;
}

/** Its last page says that it is the last. */
bool
HasLastOggPage(const ByteRange & file)
{
  for (std::uint64_t place = 0; file.Text(place, 4) == "OggS";)
  {
    const std::string head = file.Text(place, 27);
    const std::string lengths = file.Text(place + head.size(), WordAt(head, 26, 1));
    place += head.size() + WordAt(head, 26, 1);
    for (const char length : lengths)
    {
      place += static_cast<std::uint8_t>(length);
    }
    if (place >= file.Size())
    {
      return place == file.Size() && (WordAt(head, 5, 1) & 4U) != 0;
    }
  }
  return false;
}

/** MXF is a row of keys, each with the length of its value. */
bool
HasWholeValues(const ByteRange & file)
{
  std::uint64_t place = 0;
  while (place < file.Size())
  {
    const std::string   head = file.Text(place, 25);
    const std::uint64_t first = WordAt(head, 16, 1);
    const std::uint64_t more = first > 0x80 ? first - 0x80 : 0;
    place += 17 + more + std::min(more > 0 ? WordAt(head, 17, more, true) : first, file.Size());
  }
  return place == file.Size();
}

/** YUV4MPEG's frames are all of one length. */
bool
HasWholeFrames(const ByteRange & file)
{
  const std::string start = file.Text(0, std::uint64_t{ 64 } << 20U);
  const std::size_t first = start.find("\nFRAME\n") + 1;
  const std::size_t second = start.find("FRAME\n", first + 1);
  return second == std::string::npos || (file.Size() - first) % (second - first) == 0;
}

bool
HasGifTrailer(const ByteRange & file)
{
  const std::string tail = file.Text(file.Size() - std::min<std::uint64_t>(file.Size(), 64));
  return tail.find(std::string("\0;", 2)) != std::string::npos;
}
} // namespace

void
RequireWholeContainer(const ByteRange & file)
{
  const std::string start = file.Text(0, 8);
  if ((start.rfind("GIF8", 0) == 0 && !HasGifTrailer(file)) || !HasWholeChunks(file) ||
      (start.find("ftyp") == 4 && !HasWholeBoxes(file)) || (start.rfind("OggS", 0) == 0 && !HasLastOggPage(file)) ||
      (start.rfind("\x06\x0E\x2B\x34", 0) == 0 && !HasWholeValues(file)) ||
      (start == "YUV4MPEG" && !HasWholeFrames(file)))
  {
    throw std::runtime_error(Truncated);
  }
}

void
RequireSoundPacket(const std::string & codec, const ByteRange & packet)
{
  if (codec == "mjpeg" && packet.Text(0, 2) == "\xFF\xD8")
  {
    // Cameras leave the end marker out.
    const std::string stream = packet.Text() + "\xFF\xD9";
    JpegDecoder       decoder(stream);
    decoder.Decode(UntouchedBytes(decoder.Bounds().Count() * decoder.Channels()).get(), false);
  }
  if (codec == "h264" || codec == "hevc")
  {
    // These never have three zeros in a row, except as filling before a start code or at the end.
    const std::string bytes = packet.Text();
    const std::size_t after = bytes.find_first_not_of('\0', bytes.find(std::string(64, '\0')));
    if (after != std::string::npos && bytes[after] != 1)
    {
      throw std::runtime_error("a frame of the video is damaged: part of it is zeroed");
    }
  }
}
} // namespace despeckle
