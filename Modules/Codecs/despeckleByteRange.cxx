#include "despeckleByteRange.h"

#include <algorithm>
#include <fstream>

namespace despeckle
{
ByteRange::ByteRange(const fs::path & file)
  : m_Size(fs::file_size(file))
  // Opened for each read, since a series may have more files than a process can hold open.
  , m_Read([file](std::uint64_t offset, std::size_t count, std::uint8_t * bytes) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream.seekg(static_cast<std::streamoff>(offset))
           .read(reinterpret_cast<char *>(bytes), static_cast<std::streamsize>(count)))
    {
      throw std::runtime_error(file.filename().string() + " cannot be read to its end");
    }
  })
{}

ByteRange::ByteRange(std::string bytes)
  : m_Size(bytes.size())
  , m_Read([all = std::make_shared<const std::string>(
              std::move(bytes))](std::uint64_t offset, std::size_t count, std::uint8_t * result) {
    all->copy(reinterpret_cast<char *>(result), count, offset);
  })
{}

ByteRange::ByteRange(std::vector<ByteRange> parts)
  : m_Size(0)
{
  std::vector<std::uint64_t> ends;
  ends.reserve(parts.size());
  for (const ByteRange & part : parts)
  {
    ends.push_back(m_Size += part.Size());
  }
  m_Read = [ends, parts = std::move(parts)](std::uint64_t offset, std::size_t count, std::uint8_t * bytes) {
    for (auto k = std::upper_bound(ends.begin(), ends.end(), offset) - ends.begin(); count > 0; ++k)
    {
      const std::size_t length = std::min<std::uint64_t>(count, ends[k] - offset);
      parts[k].Read(offset - (ends[k] - parts[k].Size()), length, bytes);
      offset += length;
      bytes += length;
      count -= length;
    }
  };
}

void
ByteRange::Read(std::uint64_t offset, std::size_t count, void * bytes) const
{
  if (offset > m_Size || count > m_Size - offset)
  {
    throw std::runtime_error(Truncated);
  }
  m_Read(offset, count, static_cast<std::uint8_t *>(bytes));
}

std::string
ByteRange::Text(std::uint64_t offset, std::uint64_t most) const
{
  offset = std::min(offset, m_Size);
  std::string text(std::min(most, m_Size - offset), '\0');
  Read(offset, text.size(), text.data());
  return text;
}

ByteRange
ByteRange::Part(std::uint64_t offset, std::uint64_t most) const
{
  if (offset > m_Size)
  {
    throw std::runtime_error(Truncated);
  }
  return { std::min(most, m_Size - offset),
           [offset, read = m_Read](std::uint64_t first, std::size_t count, std::uint8_t * bytes) {
             read(offset + first, count, bytes);
           } };
}

std::uint64_t
FinalZerosOf(const ByteRange & bytes)
{
  constexpr std::uint64_t pieceBytes = 1U << 16U;
  for (std::uint64_t end = bytes.Size(); end > 0;)
  {
    const std::uint64_t start = end - std::min(end, pieceBytes);
    if (const std::size_t last = bytes.Text(start, end - start).find_last_not_of('\0'); last != std::string::npos)
    {
      return bytes.Size() - (start + last + 1);
    }
    end = start;
  }
  return bytes.Size();
}

std::uint64_t
WordAt(std::string_view bytes, std::size_t offset, std::size_t length, bool isBigEndian)
{
  if (offset > bytes.size() || length > bytes.size() - offset)
  {
    throw std::runtime_error(Truncated);
  }
  std::uint64_t number = 0;
  for (std::size_t k = 0; k < length; ++k)
  {
    number = number << 8U | static_cast<std::uint8_t>(bytes[offset + (isBigEndian ? k : length - 1 - k)]);
  }
  return number;
}

std::string
WordOf(std::uint64_t number, std::size_t length)
{
  std::string bytes;
  for (; bytes.size() < length; number >>= 8U)
  {
    bytes += static_cast<char>(number);
  }
  return bytes;
}
} // namespace despeckle
