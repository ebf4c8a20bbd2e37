#include "despeckleDeflate.h"

#include "itk_zlib.h"

#include <algorithm>
#include <deque>
#include <mutex>

namespace despeckle
{
namespace
{
constexpr std::size_t BlockBytes = std::size_t{ 4 } << 20U;
constexpr std::size_t BlocksKept = 4;
constexpr std::size_t PieceBytes = std::size_t{ 1 } << 16U;

/** A place in a stream, from which a copy can go on. */
class Inflater
{
public:
  explicit Inflater(Wrapping wrapping)
  {
    constexpr int eitherHeader = 32;
    RequireMemory(inflateInit2(&m_Stream, wrapping == Wrapping::None ? -MAX_WBITS : MAX_WBITS + eitherHeader));
  }
  Inflater(const Inflater & other)
    : m_Taken(other.m_Taken)
  {
    RequireMemory(inflateCopy(&m_Stream, const_cast<z_stream *>(&other.m_Stream)));
  }
  Inflater &
  operator=(const Inflater &) = delete;
  ~Inflater() { inflateEnd(&m_Stream); }

  bool
  HasEnded() const
  {
    return m_HasEnded;
  }

  /** Only the last block is short. */
  std::string
  NextBlock(const ByteRange & packed)
  {
    std::string block;
    while (block.size() < BlockBytes && !m_HasEnded)
    {
      std::string       piece = packed.Text(m_Taken, PieceBytes);
      const std::size_t before = block.size();
      block.resize(std::min(before + 4 * PieceBytes, BlockBytes));
      m_Stream.next_in = reinterpret_cast<Bytef *>(piece.data());
      m_Stream.avail_in = static_cast<uInt>(piece.size());
      m_Stream.next_out = reinterpret_cast<Bytef *>(&block[before]);
      m_Stream.avail_out = static_cast<uInt>(block.size() - before);
      const int status = inflate(&m_Stream, Z_NO_FLUSH);
      m_Taken += piece.size() - m_Stream.avail_in;
      block.resize(block.size() - m_Stream.avail_out);
      RequireMemory(status);
      if (status != Z_OK && status != Z_STREAM_END)
      {
        throw std::runtime_error(status == Z_BUF_ERROR ? Truncated
                                                       : std::string("its compressed data is damaged (") +
                                                           (m_Stream.msg != nullptr ? m_Stream.msg : "zlib") + ")");
      }
      // Parallel compressors write several gzip members in a row.
      m_HasEnded = status == Z_STREAM_END && !(IsGzip(packed, m_Taken) && inflateReset(&m_Stream) == Z_OK);
    }
    return block;
  }

private:
  static void
  RequireMemory(int status)
  {
    if (status == Z_MEM_ERROR)
    {
      throw std::bad_alloc();
    }
  }

  z_stream      m_Stream{};
  std::uint64_t m_Taken{};
  bool          m_HasEnded{};
};

class Blocks
{
public:
  Blocks(ByteRange packed, Wrapping wrapping)
    : m_Packed(std::move(packed))
  {
    for (Inflater inflater(wrapping); !inflater.HasEnded();)
    {
      m_Starts.push_back(inflater);
      m_Size += Keep(m_Starts.size() - 1, inflater.NextBlock(m_Packed)).size();
    }
  }

  std::uint64_t
  Size() const
  {
    return m_Size;
  }

  void
  Read(std::uint64_t offset, std::size_t count, std::uint8_t * bytes)
  {
    const std::lock_guard lock(m_Mutex);
    for (std::size_t done = 0; done < count;)
    {
      const std::size_t number = (offset + done) / BlockBytes;
      const auto        kept =
        std::find_if(m_Kept.begin(), m_Kept.end(), [=](const auto & each) { return each.first == number; });
      const std::string & block =
        kept != m_Kept.end() ? kept->second : Keep(number, Inflater(m_Starts[number]).NextBlock(m_Packed));
      if ((offset + done) % BlockBytes >= block.size())
      {
        throw std::runtime_error(Truncated);
      }
      done += block.copy(reinterpret_cast<char *>(bytes) + done, count - done, (offset + done) % BlockBytes);
    }
  }

private:
  const std::string &
  Keep(std::size_t number, std::string block)
  {
    if (m_Kept.size() == BlocksKept)
    {
      m_Kept.pop_front();
    }
    return m_Kept.emplace_back(number, std::move(block)).second;
  }

  ByteRange                                       m_Packed;
  std::uint64_t                                   m_Size{};
  std::deque<Inflater>                            m_Starts;
  std::deque<std::pair<std::size_t, std::string>> m_Kept;
  std::mutex                                      m_Mutex;
};
} // namespace

ByteRange
Inflated(const ByteRange & packed, Wrapping wrapping)
{
  const auto blocks = std::make_shared<Blocks>(packed, wrapping);
  return { blocks->Size(), [blocks](std::uint64_t offset, std::size_t count, std::uint8_t * bytes) {
            blocks->Read(offset, count, bytes);
          } };
}

bool
IsGzip(const ByteRange & bytes, std::uint64_t offset)
{
  return bytes.Text(offset, 3) == "\x1F\x8B\x08";
}

struct GzipWriter::Stream : z_stream
{};

GzipWriter::GzipWriter(ByteSink sink)
  : m_Stream(std::make_unique<Stream>())
  , m_Sink(std::move(sink))
{
  constexpr int gzipHeader = 16;
  if (deflateInit2(m_Stream.get(), Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + gzipHeader, 8, Z_DEFAULT_STRATEGY) !=
      Z_OK)
  {
    throw std::bad_alloc();
  }
}

GzipWriter::~GzipWriter()
{
  deflateEnd(m_Stream.get());
}

void
GzipWriter::Write(const void * bytes, std::size_t count, bool isLast)
{
  std::vector<Bytef> packed(PieceBytes);
  m_Stream->next_in = static_cast<Bytef *>(const_cast<void *>(bytes));
  do
  {
    const std::size_t offered = std::min(count, BlockBytes);
    m_Stream->avail_in = static_cast<uInt>(offered);
    m_Stream->next_out = packed.data();
    m_Stream->avail_out = static_cast<uInt>(packed.size());
    deflate(m_Stream.get(), isLast && offered == count ? Z_FINISH : Z_NO_FLUSH);
    count -= offered - m_Stream->avail_in;
    m_Sink(packed.data(), packed.size() - m_Stream->avail_out);
  } while (count > 0 || m_Stream->avail_out == 0);
}
} // namespace despeckle
