#include "despeckleBzip2.h"

#ifdef DESPECKLE_USE_BZIP2
#include <bzlib.h>

#include <memory>

namespace despeckle
{
namespace
{
/** Appends the stream that starts at `place`, and returns where it ends. */
std::uint64_t
AppendStream(const ByteRange & packed, std::uint64_t place, std::uint64_t most, std::string & plain)
{
  constexpr unsigned pieceBytes = 1U << 18U;
  bz_stream          stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK)
  {
    throw std::bad_alloc();
  }
  const std::unique_ptr<bz_stream, int (*)(bz_stream *)> closing(&stream, BZ2_bzDecompressEnd);
  for (int status = BZ_OK; status != BZ_STREAM_END && plain.size() < most;)
  {
    std::string       piece = packed.Text(place, pieceBytes);
    const std::size_t before = plain.size();
    plain.resize(before + pieceBytes);
    stream.next_in = piece.data();
    stream.avail_in = static_cast<unsigned>(piece.size());
    stream.next_out = &plain[before];
    stream.avail_out = pieceBytes;
    status = BZ2_bzDecompress(&stream);
    place += piece.size() - stream.avail_in;
    plain.resize(plain.size() - stream.avail_out);
    if (status < 0 || (status == BZ_OK && piece.empty() && plain.size() == before))
    {
      throw std::runtime_error(status < 0 ? "its compressed data is damaged" : Truncated);
    }
  }
  return place;
}
} // namespace

ByteRange
Bunzipped(const ByteRange & packed, std::uint64_t most)
{
  std::string   plain;
  std::uint64_t place = 0;
  // Parallel compressors write several streams in a row.
  do
  {
    place = AppendStream(packed, place, most, plain);
  } while (plain.size() < most && packed.Text(place, 3) == "BZh");
  return ByteRange(std::move(plain));
}
} // namespace despeckle
#else
despeckle::ByteRange
despeckle::Bunzipped(const ByteRange &, std::uint64_t)
{
  throw std::runtime_error("its pixels are compressed with bzip2, which this build cannot read; save them with gzip");
}
#endif
