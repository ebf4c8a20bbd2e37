#include "despeckleDicomDigest.h"

#include "despeckleByteRange.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>

namespace despeckle::dicom
{
std::string
UidOf(Uuid uuid, unsigned version)
{
  uuid[6] = static_cast<std::uint8_t>((uuid[6] & 0x0FU) | version << 4U);
  uuid[8] = (uuid[8] & 0x3FU) | 0x80U;
  std::string digits;
  while (uuid != Uuid())
  {
    unsigned remainder = 0;
    for (std::uint8_t & byte : uuid)
    {
      const unsigned value = remainder * 256 + byte;
      byte = static_cast<std::uint8_t>(value / 10);
      remainder = value % 10;
    }
    digits.insert(digits.begin(), static_cast<char>('0' + remainder));
  }
  return "2.25." + digits;
}

struct Digest::State : XXH3_state_t
{};

Digest::Digest()
  : m_State(std::make_unique<State>())
{
  XXH3_128bits_reset(m_State.get());
}

Digest::~Digest() = default;

Digest &
Digest::Add(const void * bytes, std::size_t count)
{
  XXH3_128bits_update(m_State.get(), bytes, count);
  return *this;
}

Digest &
Digest::Add(const std::string & text)
{
  return Add(text.data(), text.size());
}

Digest &
Digest::AddFile(const std::filesystem::path & path)
{
  constexpr std::size_t pieceBytes = 1U << 18U;
  const ByteRange       bytes(path);
  for (std::uint64_t offset = 0; offset < bytes.Size(); offset += pieceBytes)
  {
    Add(bytes.Text(offset, pieceBytes));
  }
  return *this;
}

Uuid
Digest::Value() const
{
  XXH128_canonical_t canonical;
  XXH128_canonicalFromHash(&canonical, XXH3_128bits_digest(m_State.get()));
  Uuid value;
  std::copy_n(canonical.digest, value.size(), value.begin());
  return value;
}

std::string
Digest::Hex() const
{
  std::string hex;
  for (const std::uint8_t byte : Value())
  {
    hex += { "0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16] };
  }
  return hex;
}

std::string
Digest::Uid() const
{
  constexpr unsigned customVersion = 8;
  Uuid               uuid = Value();
  uuid[0] |= 0x80U;
  return UidOf(uuid, customVersion);
}
} // namespace despeckle::dicom
