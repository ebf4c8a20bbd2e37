#include "despeckleFingerprint.h"

#include "itksys/MD5.h"

#include <fstream>

namespace despeckle
{
namespace
{
class Md5
{
public:
  Md5() { itksysMD5_Initialize(m_State.get()); }

  Md5 &
  Add(std::string_view bytes)
  {
    itksysMD5_Append(
      m_State.get(), reinterpret_cast<const unsigned char *>(bytes.data()), static_cast<int>(bytes.size()));
    return *this;
  }

  std::array<unsigned char, 16>
  Digest()
  {
    std::array<unsigned char, 16> digest{};
    itksysMD5_Finalize(m_State.get(), digest.data());
    return digest;
  }

  std::string
  Hex()
  {
    std::string hex(32, '\0');
    itksysMD5_FinalizeHex(m_State.get(), hex.data());
    return hex;
  }

private:
  std::unique_ptr<itksysMD5, void (*)(itksysMD5 *)> m_State{ itksysMD5_New(), itksysMD5_Delete };
};
} // namespace

std::array<unsigned char, 16>
Md5Of(std::string_view bytes)
{
  return Md5().Add(bytes).Digest();
}

std::string
Fingerprint(const std::string & text)
{
  return Md5().Add(text).Hex();
}

std::string
FingerprintOfFile(const fs::path & path)
{
  std::ifstream stream(path, std::ios::binary);
  std::string   part(std::size_t{ 1 } << 16U, '\0');
  Md5           md5;
  while (stream.read(part.data(), static_cast<std::streamsize>(part.size())).gcount() > 0)
  {
    md5.Add({ part.data(), static_cast<std::size_t>(stream.gcount()) });
  }
  return md5.Hex();
}

std::string
FingerprintOfPixels(const Source & source)
{
  const Source pictures = Regrouped(source, 1);
  const Box    picture = pictures.layout.Whole().box;
  Md5          md5;
  PixelBuffer  room;
  for (Coordinate slice = 0; slice < pictures.layout.frames; ++slice)
  {
    const PixelSpan pixels = pictures.read(slice, picture, room);
    for (const Index row : Rows(picture))
    {
      md5.Add({ pixels.At<char>(row), static_cast<std::size_t>(picture.Size(0) * pixels.PixelBytes()) });
    }
  }
  return md5.Hex();
}
} // namespace despeckle
