#ifndef despeckleDicomDigest_h
#define despeckleDicomDigest_h

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

namespace despeckle::dicom
{
using Uuid = std::array<std::uint8_t, 16>;

/** The UID under 2.25, once the bits of RFC 9562's version and variant are set. */
std::string
UidOf(Uuid uuid, unsigned version);

/** XXH128, which is fast enough to take in every frame. */
class Digest
{
public:
  Digest();
  Digest(const Digest &) = delete;
  Digest &
  operator=(const Digest &) = delete;
  ~Digest();

  Digest &
  Add(const void * bytes, std::size_t count);
  Digest &
  Add(const std::string & text);
  Digest &
  AddFile(const std::filesystem::path & path);

  std::string
  Hex() const;

  /** Always of the same length, so that one can take another's place in a file. */
  std::string
  Uid() const;

private:
  Uuid
  Value() const;

  struct State;
  std::unique_ptr<State> m_State;
};
} // namespace despeckle::dicom

#endif
