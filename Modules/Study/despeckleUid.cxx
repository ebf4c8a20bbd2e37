#include "despeckleUid.h"

#include "despeckleDicomDigest.h"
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

std::string
UidForName(const std::string & name)
{
  constexpr std::string_view oidNamespace("\x6B\xA7\xB8\x12\x9D\xAD\x11\xD1\x80\xB4\x00\xC0\x4F\xD4\x30\xC8", 16);
  return dicom::UidOf(Md5().Add(oidNamespace).Add(name).Digest(), 3);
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
Derive(const dicom::File & source, const std::string & settings, const std::string & look)
{
  const dicom::Identity & identity = source.GetIdentity();
  const std::string       digest = Blaming(source.Path(), [&] { return dicom::Digest().AddFile(source.Path()).Hex(); });
  const std::string       instance = identity.sopInstanceUid.empty() ? digest : identity.sopInstanceUid;
  const std::string       recipe = std::string("ITKDespeckle ") + Release() + " " + settings;
  // Far above the numbers that scanners give. Other settings seldom share it, and the two looks never do.
  const int thousands = 10 + 2 * (Md5().Add(recipe).Digest()[0] % 45) + (look == "natural" ? 1 : 0);
  return { UidForName(recipe + " series " + (identity.seriesUid.empty() ? instance : identity.seriesUid)),
           1000 * thousands,
           look,
           { Release(), settings, identity.sopInstanceUid, digest, 1, {} } };
}

const char *
Release()
{
  return DESPECKLE_RELEASE;
}
} // namespace despeckle
