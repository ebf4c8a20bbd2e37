#include "despeckleEscape.h"

#include <algorithm>
#include <string_view>

namespace despeckle
{
namespace
{
/** The length of the character that starts the text, if it is one and `isKept(code)`; otherwise 0. */
template <typename TIsKept>
std::size_t
KeptLength(std::string_view text, const TIsKept & isKept)
{
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80)
  {
    return isKept(first) ? 1 : 0;
  }
  const std::size_t length = first >= 0xF0 ? 4 : (first >= 0xE0 ? 3 : 2);
  if (first < 0xC2 || first > 0xF4 || text.size() < length)
  {
    return 0;
  }
  unsigned code = first & (0xFFU >> (length + 1));
  for (const char next : text.substr(1, length - 1))
  {
    if ((static_cast<unsigned char>(next) & 0xC0U) != 0x80)
    {
      return 0;
    }
    code = code << 6U | (static_cast<unsigned char>(next) & 0x3FU);
  }
  const bool valid = code >= (length == 2 ? 0x80U : (length == 3 ? 0x800U : 0x10000U)) && code <= 0x10FFFF &&
                     (code < 0xD800 || code > 0xDFFF);
  return valid && isKept(code) ? length : 0;
}

template <typename TIsKept>
std::string
Escaped(const std::string & text, std::string_view sign, const TIsKept & isKept)
{
  constexpr std::string_view digits = "0123456789abcdef";
  std::string                escaped;
  for (std::size_t place = 0; place < text.size();)
  {
    const std::size_t length = KeptLength(std::string_view(text).substr(place), isKept);
    const auto        byte = static_cast<unsigned char>(text[place]);
    escaped += length > 0 ? text.substr(place, length) : std::string(sign) + digits[byte / 16] + digits[byte % 16];
    place += std::max<std::size_t>(length, 1);
  }
  return escaped;
}
} // namespace

std::string
Escaped(const std::string & text)
{
  return Escaped(text, "\\x", [](unsigned code) {
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code >= ' ' && (code <= '~' || code >= 0xA0) && !reorders;
  });
}

std::string
WithStrayBytesAs(const std::string & text, std::string_view sign)
{
  return Escaped(text, sign, [](unsigned code) { return code < 0xFDD0 || code > 0xFDEF; });
}
} // namespace despeckle
