#ifndef despeckleByteCursor_h
#define despeckleByteCursor_h

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string_view>

namespace despeckle
{
/** Takes stored bytes from the front. Past their end it throws std::invalid_argument. */
class ByteCursor
{
public:
  explicit ByteCursor(std::string_view stored)
    : m_Rest(stored)
  {}

  bool
  AtEnd() const
  {
    return m_Rest.empty();
  }

  std::string_view
  Bytes(std::size_t count)
  {
    if (count > m_Rest.size())
    {
      throw std::invalid_argument("is cut short");
    }
    const std::string_view taken = m_Rest.substr(0, count);
    m_Rest.remove_prefix(count);
    return taken;
  }

  std::uint8_t
  Byte()
  {
    return static_cast<std::uint8_t>(Bytes(1)[0]);
  }

  /** A big-endian number of four or eight bytes. */
  template <typename T>
  T
  Number()
  {
    std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t> bits = 0;
    for (const char byte : Bytes(sizeof bits))
    {
      bits = bits << 8U | static_cast<std::uint8_t>(byte);
    }
    T value{};
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

private:
  std::string_view m_Rest;
};
} // namespace despeckle

#endif
