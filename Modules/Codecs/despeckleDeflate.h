#ifndef despeckleDeflate_h
#define despeckleDeflate_h

#include "despeckleByteRange.h"

#include <memory>

namespace despeckle
{
enum class Wrapping : std::uint8_t
{
  ZlibOrGzip,
  None
};

/** Goes through the whole stream at once, and throws std::runtime_error unless it ends as it should, with the right
 * checksum. The result keeps a hundredth of its size in memory, to start from anywhere. */
ByteRange
Inflated(const ByteRange & packed, Wrapping wrapping = Wrapping::ZlibOrGzip);

bool
IsGzip(const ByteRange & bytes, std::uint64_t offset = 0);

class GzipWriter
{
public:
  explicit GzipWriter(ByteSink sink);
  GzipWriter(const GzipWriter &) = delete;
  GzipWriter &
  operator=(const GzipWriter &) = delete;
  ~GzipWriter();

  void
  Write(const void * bytes, std::size_t count, bool isLast = false);

private:
  struct Stream;
  std::unique_ptr<Stream> m_Stream;
  ByteSink                m_Sink;
};
} // namespace despeckle

#endif
