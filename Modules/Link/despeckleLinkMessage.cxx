#include "despeckleLinkMessage.h"

#include "despeckleByteRange.h"
#include "despeckleStorage.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace despeckle::link
{
namespace
{
struct Field
{
  std::size_t start;
  std::size_t bytes;

  Field
  After(std::size_t offset) const
  {
    return { offset + start, bytes };
  }
  std::uint64_t
  Number(std::string_view message) const
  {
    return WordAt(message, start, bytes, true);
  }
  std::string_view
  Text(std::string_view message) const
  {
    const std::string_view padded = message.substr(start, bytes);
    return padded.substr(0, padded.find('\0'));
  }
  void
  Set(std::string & message, std::uint64_t number) const
  {
    const std::string word = WordOf(number, bytes);
    std::reverse_copy(word.begin(), word.end(), &message[start]);
  }
  void
  Set(std::string & message, std::string text) const
  {
    text.resize(bytes);
    message.replace(start, bytes, text);
  }
};

constexpr Field VersionField{ 0, 2 };
constexpr Field TypeField{ 2, 12 };
constexpr Field DeviceField{ 14, 20 };
constexpr Field TimeField{ 34, 8 };
constexpr Field BodyBytesField{ 42, 8 };
constexpr Field ChecksumField{ 50, 8 };

// Version 2 has these at the start of the body, and its metadata at the end.
constexpr Field       ExtendedHeaderBytesField{ HeaderBytes, 2 };
constexpr Field       MetadataHeaderBytesField{ HeaderBytes + 2, 2 };
constexpr Field       MetadataBytesField{ HeaderBytes + 4, 4 };
constexpr std::size_t LeastExtendedHeaderBytes = 12;

// These count from the start of an IMAGE's own header.
constexpr Field       ChannelsField{ 2, 1 };
constexpr Field       SampleTypeField{ 3, 1 };
constexpr Field       ByteOrderField{ 4, 1 };
constexpr Field       SizeField{ 6, 2 };
constexpr Field       StepField{ 12, 4 };
constexpr Field       PieceSizeField{ 66, 2 };
constexpr std::size_t ImageHeaderBytes = 72;
constexpr unsigned    BigEndian = 1;
constexpr unsigned    LittleEndian = 2;

constexpr std::array<std::pair<unsigned, SampleType>, 8> SampleTypes{ { { 2, SampleType::Int8 },
                                                                        { 3, SampleType::UInt8 },
                                                                        { 4, SampleType::Int16 },
                                                                        { 5, SampleType::UInt16 },
                                                                        { 6, SampleType::Int32 },
                                                                        { 7, SampleType::UInt32 },
                                                                        { 10, SampleType::Float32 },
                                                                        { 11, SampleType::Float64 } } };

/** The CRC of ECMA-182, highest bit first and from 0. That of xz has the same polynomial, but is another. */
std::uint64_t
Checksum(std::string_view bytes)
{
  // Row k is what a byte leaves once k more have followed it, so that eight are taken at a time.
  static const auto remainders = [] {
    std::array<std::array<std::uint64_t, 256>, 8> table{};
    for (std::uint64_t byte = 0; byte < 256; ++byte)
    {
      std::uint64_t remainder = byte << 56U;
      for (unsigned bit = 0; bit < 64; ++bit)
      {
        remainder = (remainder << 1U) ^ (remainder >> 63U) * 0x42F0E1EBA9EA3693U;
        table[bit / 8][byte] = remainder;
      }
    }
    return table;
  }();
  std::uint64_t sum = 0;
  const auto *  next = reinterpret_cast<const std::uint8_t *>(bytes.data());
  for (const auto * end = next + bytes.size() / 8 * 8; next < end; next += 8)
  {
    const std::uint64_t before = std::exchange(sum, 0);
    for (unsigned k = 0; k < 8; ++k)
    {
      sum ^= remainders[7 - k][((before >> (56 - 8 * k)) & 255U) ^ next[k]];
    }
  }
  for (std::size_t k = 0; k < bytes.size() % 8; ++k)
  {
    sum = (sum << 8U) ^ remainders[0][(sum >> 56U) ^ next[k]];
  }
  return sum;
}

std::uint64_t
ChecksumOfBody(std::string_view message)
{
  return Checksum(message.substr(HeaderBytes));
}
} // namespace

std::size_t
BodyBytes(std::string_view header)
{
  // Some senders give the protocol's version, 3, for the header's.
  if (const std::uint64_t version = VersionField.Number(header); version < 1 || version > 3)
  {
    throw std::runtime_error("what it sends is not OpenIGTLink, or is damaged");
  }
  const std::uint64_t bytes = BodyBytesField.Number(header);
  if (bytes > MostBodyBytes)
  {
    throw std::runtime_error("it announces a message of " + std::to_string(bytes) + " bytes, and the limit is " +
                             std::to_string(MostBodyBytes >> 20U) + " MiB");
  }
  return bytes;
}

std::string
Sealed(std::string message)
{
  message.resize(std::max(message.size(), HeaderBytes));
  BodyBytesField.Set(message, message.size() - HeaderBytes);
  ChecksumField.Set(message, ChecksumOfBody(message));
  return message;
}

Message::Message(std::string bytes)
  : m_Bytes(std::move(bytes))
{
  if (m_Bytes.size() < HeaderBytes || m_Bytes.size() != HeaderBytes + BodyBytes(m_Bytes))
  {
    throw std::runtime_error("a message is not as long as it says");
  }
  try
  {
    if (ChecksumField.Number(m_Bytes) != ChecksumOfBody(m_Bytes))
    {
      throw std::runtime_error("its checksum is wrong");
    }
    if (Type() == "IMAGE" && m_Bytes.size() > HeaderBytes)
    {
      ReadImageHeader();
    }
  }
  catch (const std::runtime_error & error)
  {
    throw std::runtime_error("the " + std::string(Type()) + " \"" + std::string(Device()) +
                             "\" is damaged: " + error.what());
  }
}

void
Message::ReadImageHeader()
{
  const auto require = [](bool holds, const char * otherwise) {
    if (!holds)
    {
      throw std::runtime_error(otherwise);
    }
  };
  std::uint64_t metadataBytes = 0;
  m_ImageHeaderStart = HeaderBytes;
  if (Version() > 1)
  {
    require(m_Bytes.size() >= HeaderBytes + LeastExtendedHeaderBytes &&
              ExtendedHeaderBytesField.Number(m_Bytes) >= LeastExtendedHeaderBytes,
            "it lacks the extended header of version 2");
    m_ImageHeaderStart += ExtendedHeaderBytesField.Number(m_Bytes);
    metadataBytes = MetadataHeaderBytesField.Number(m_Bytes) + MetadataBytesField.Number(m_Bytes);
  }
  const std::uint64_t otherBytes = m_ImageHeaderStart + ImageHeaderBytes + metadataBytes;
  require(otherBytes <= m_Bytes.size(), "it is shorter than its headers");
  const auto number = [&](const Field & field, std::size_t item = 0) {
    return static_cast<Coordinate>(field.After(m_ImageHeaderStart + item * field.bytes).Number(m_Bytes));
  };
  const auto * const known = std::find_if(
    SampleTypes.begin(), SampleTypes.end(), [&](const auto & entry) { return entry.first == number(SampleTypeField); });
  if (known == SampleTypes.end())
  {
    // It passes as any other message does.
    return;
  }
  m_Layout.type = known->second;
  m_Layout.channels = number(ChannelsField);
  Layout piece = m_Layout;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    m_Layout.size[axis] = number(SizeField, axis);
    piece.size[axis] = number(PieceSizeField, axis);
  }
  const auto pixelBytes = static_cast<std::uint64_t>(piece.SliceBytes() * piece.size[2]);
  require(otherBytes + pixelBytes <= m_Bytes.size(), "it has fewer pixels than its header says");
  m_IsFrame = pixelBytes > 0 && piece.size == m_Layout.size;
}

Message
Message::StatusRequestInVersion2()
{
  std::string header(HeaderBytes, '\0');
  VersionField.Set(header, 2);
  TypeField.Set(header, "GET_STATUS");
  return Message(header);
}

unsigned
Message::Version() const
{
  return static_cast<unsigned>(VersionField.Number(m_Bytes));
}

std::string_view
Message::Type() const
{
  return TypeField.Text(m_Bytes);
}

std::string_view
Message::Device() const
{
  return DeviceField.Text(m_Bytes);
}

std::uint64_t
Message::Time() const
{
  return TimeField.Number(m_Bytes);
}

bool
Message::IsPose() const
{
  const std::string_view type = Type();
  return type == "TRANSFORM" || type == "POSITION" || type == "TDATA" || type == "QTDATA";
}

Source
Message::Frame() const
{
  const auto      pixels = std::make_shared<PixelBuffer>(m_Layout.Whole().box, m_Layout.type, m_Layout.channels);
  const PixelSpan span = pixels->Span();
  std::memcpy(span.first, &m_Bytes[m_ImageHeaderStart + ImageHeaderBytes], span.ByteCount());
  if (ByteOrderField.After(m_ImageHeaderStart).Number(m_Bytes) == BigEndian)
  {
    SwapBytes(span.first, span.ByteCount(), span.type);
  }
  Source source = SourceOf(span);
  source.read = [pixels](Coordinate, const Box &, PixelBuffer &) { return pixels->Span(); };
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    std::array<float, 3> step{};
    for (std::size_t k = 0; k < step.size(); ++k)
    {
      const Field field = StepField.After(m_ImageHeaderStart + (3 * axis + k) * StepField.bytes);
      const auto  bits = static_cast<std::uint32_t>(field.Number(m_Bytes));
      std::memcpy(&step[k], &bits, sizeof bits);
    }
    const double spacing = std::hypot(step[0], step[1], step[2]);
    source.geometry.spacing[axis] = std::isnormal(spacing) ? spacing : 1;
  }
  return source;
}

Message
Message::WithPixels(const std::string & device, const PixelSpan & pixels) const
{
  const std::size_t start = m_ImageHeaderStart + ImageHeaderBytes;
  Message           result;
  std::string &     bytes = result.m_Bytes;
  bytes.reserve(m_Bytes.size());
  bytes.append(m_Bytes, 0, start)
    .append(reinterpret_cast<const char *>(pixels.first), pixels.ByteCount())
    .append(m_Bytes, start + m_Layout.SliceBytes() * m_Layout.size[2]);
  for (const auto & [code, type] : SampleTypes)
  {
    if (type == pixels.type)
    {
      SampleTypeField.After(m_ImageHeaderStart).Set(bytes, code);
    }
  }
  ChannelsField.After(m_ImageHeaderStart).Set(bytes, pixels.channels);
  ByteOrderField.After(m_ImageHeaderStart).Set(bytes, LittleEndian);
  DeviceField.Set(bytes, device);
  bytes = Sealed(std::move(bytes));
  result.ReadImageHeader();
  return result;
}

std::string
DespeckledName(std::string_view device)
{
  const std::string ending = "_desp";
  const std::size_t room = DeviceField.bytes - ending.size();
  std::string       name(device);
  if (name.size() > room)
  {
    // Long names often differ only at their ends.
    constexpr std::uint64_t leastOfFourDigits = 1000;
    name = name.substr(0, room - 4) + std::to_string(leastOfFourDigits + Checksum(device) % 8999);
  }
  return name + ending;
}
} // namespace despeckle::link
