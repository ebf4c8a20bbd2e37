#include "despeckleImageChecks.h"

#include "itk_zlib.h"

#include <fstream>
#include <vector>

namespace despeckle
{
namespace
{
std::string
ContentsOf(const fs::path & path)
{
  std::string data(fs::file_size(path), '\0');
  std::ifstream(path, std::ios::binary).read(data.data(), static_cast<std::streamsize>(data.size()));
  return data;
}
} // namespace

void
RequireWholeJpeg(const fs::path & path)
{
  // The end marker follows the last scan.
  const std::string data = ContentsOf(path);
  if (data.find("\xFF\xD9", data.rfind("\xFF\xDA")) == std::string::npos)
  {
    throw std::runtime_error("not a JPEG file, or a truncated one");
  }
}

void
RequireWholePng(const fs::path & path)
{
  const std::string data = ContentsOf(path);
  const auto *      bytes = reinterpret_cast<const Bytef *>(data.data());
  const auto        numberAt = [&](std::size_t at) {
    return uLong{ bytes[at] } << 24U | bytes[at + 1] << 16U | bytes[at + 2] << 8U | bytes[at + 3];
  };
  // After the signature, each chunk is a length, a name, the contents and a checksum.
  constexpr std::size_t frame = 12;
  for (std::size_t at = 8; at + frame <= data.size() && at + frame + numberAt(at) <= data.size();
       at += frame + numberAt(at))
  {
    const bool critical = bytes[at + 4] < 'a';
    if (critical && crc32(0, bytes + at + 4, static_cast<uInt>(numberAt(at) + 4)) != numberAt(at + 8 + numberAt(at)))
    {
      break;
    }
    if (data.compare(at + 4, 4, "IEND") == 0)
    {
      return;
    }
  }
  throw std::runtime_error("not a PNG file, or a truncated or damaged one");
}

void
RequireWholeNifti(const fs::path & path, double bytes)
{
  // zlib reads a plain file too.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.string().c_str(), "rb"), gzclose);
  std::vector<char>                                part(std::size_t{ 1 } << 18U);
  for (int count = 1; file && count > 0; bytes -= std::max(count, 0))
  {
    count = gzread(file.get(), part.data(), static_cast<unsigned>(part.size()));
  }
  if (bytes > 0)
  {
    throw std::runtime_error("its pixels are truncated or damaged");
  }
}
} // namespace despeckle
