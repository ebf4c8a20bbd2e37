#include "despeckleUid.h"

#include "itksys/MD5.h"

#include <algorithm>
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

std::string
UidForName(const std::string & name)
{
  constexpr std::string_view    oidNamespace("\x6B\xA7\xB8\x12\x9D\xAD\x11\xD1\x80\xB4\x00\xC0\x4F\xD4\x30\xC8", 16);
  std::array<unsigned char, 16> uuid = Md5().Add(oidNamespace).Add(name).Digest();
  uuid[6] = (uuid[6] & 0x0FU) | 0x30U;
  uuid[8] = (uuid[8] & 0x3FU) | 0x80U;
  std::string digits;
  while (std::any_of(uuid.begin(), uuid.end(), [](unsigned char byte) { return byte != 0; }))
  {
    unsigned remainder = 0;
    for (unsigned char & byte : uuid)
    {
      const unsigned value = remainder * 256 + byte;
      byte = static_cast<unsigned char>(value / 10);
      remainder = value % 10;
    }
    digits.insert(digits.begin(), static_cast<char>('0' + remainder));
  }
  return "2.25." + digits;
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

dicom::Derivation
Derive(const dicom::File & source, const std::string & settings, const std::string & circumstances)
{
  const dicom::Identity & identity = source.GetIdentity();
  const std::string       instance =
    identity.sopInstanceUid.empty() ? FingerprintOfFile(source.Path()) : identity.sopInstanceUid;
  const std::string recipe = std::string("ITKDespeckle ") + Release() + " " + settings;
  return { UidForName(recipe + " instance " + instance + " " + circumstances),
           UidForName(recipe + " series " + (identity.seriesUid.empty() ? instance : identity.seriesUid)),
           Release(),
           settings };
}

const char *
Release()
{
  return DESPECKLE_RELEASE;
}
} // namespace despeckle
