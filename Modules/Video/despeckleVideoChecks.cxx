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
      (start.find("ftyp") == 4 && !HasWholeBoxes(file)))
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
