#ifndef despeckleByteRange_h
#define despeckleByteRange_h

#include "despeckleFileError.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace despeckle
{
/** Bytes that can be read in any order and on any thread, wherever they are kept. Errors are std::runtime_errors. */
class ByteRange
{
public:
  using Reader = std::function<void(std::uint64_t offset, std::size_t count, std::uint8_t * bytes)>;

  ByteRange(std::uint64_t size, Reader read)
    : m_Size(size)
    , m_Read(std::move(read))
  {}
  explicit ByteRange(const fs::path & file);
  explicit ByteRange(std::string bytes);
  /** One after the other. */
  explicit ByteRange(std::vector<ByteRange> parts);

  std::uint64_t
  Size() const
  {
    return m_Size;
  }

  /** Throws if the range ends too soon. */
  void
  Read(std::uint64_t offset, std::size_t count, void * bytes) const;

  /** As many as there are, up to `most`. */
  std::string
  Text(std::uint64_t offset = 0, std::uint64_t most = UINT64_MAX) const;

  /** Throws if it starts past the end. */
  ByteRange
  Part(std::uint64_t offset, std::uint64_t most = UINT64_MAX) const;

private:
  std::uint64_t m_Size;
  Reader        m_Read;
};

/** How many zero bytes it ends in. A power cut can leave a file its length, with zeros for what was not yet stored. */
std::uint64_t
FinalZerosOf(const ByteRange & bytes);

/** Takes bytes in order. */
using ByteSink = std::function<void(const void * bytes, std::size_t count)>;

constexpr const char * Truncated = "the file is truncated";

/** The number in so many bytes of a text, which must be there. */
std::uint64_t
WordAt(std::string_view bytes, std::size_t offset, std::size_t length, bool isBigEndian = false);

/** The reverse, with the lowest byte first. */
std::string
WordOf(std::uint64_t number, std::size_t length);
} // namespace despeckle

#endif
