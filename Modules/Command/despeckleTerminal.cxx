#include "despeckleTerminal.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace despeckle
{
namespace
{
/** The length of the harmless character that starts the text, or 0. */
std::size_t
HarmlessLength(std::string_view text)
{
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80)
    return first >= ' ' && first <= '~' ? 1 : 0;
  const std::size_t length = first >= 0xF0 ? 4 : (first >= 0xE0 ? 3 : 2);
  if (first < 0xC2 || first > 0xF4 || text.size() < length)
    return 0;
  unsigned code = first & (0xFFU >> (length + 1));
  for (const char next : text.substr(1, length - 1))
  {
    if ((static_cast<unsigned char>(next) & 0xC0U) != 0x80)
      return 0;
    code = code << 6U | (static_cast<unsigned char>(next) & 0x3FU);
  }
  const bool valid = code >= (length == 2 ? 0xA0U : (length == 3 ? 0x800U : 0x10000U)) && code <= 0x10FFFF &&
                     (code < 0xD800 || code > 0xDFFF);
  const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return valid && !reorders ? length : 0;
}
} // namespace

std::string
Escaped(const std::string & text)
{
  constexpr std::string_view digits = "0123456789abcdef";
  std::string                escaped;
  for (std::size_t place = 0; place < text.size();)
  {
    const std::size_t length = HarmlessLength(std::string_view(text).substr(place));
    const auto        byte = static_cast<unsigned char>(text[place]);
    escaped += length > 0 ? text.substr(place, length) : std::string{ '\\', 'x', digits[byte / 16], digits[byte % 16] };
    place += std::max<std::size_t>(length, 1);
  }
  return escaped;
}

Terminal::Terminal()
  : m_Error(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3))
  , m_Interactive(isatty(m_Error) != 0)
{
#ifndef __SANITIZE_ADDRESS__
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (nowhere > STDERR_FILENO)
  {
    dup2(nowhere, STDERR_FILENO);
    close(nowhere);
  }
#endif
}

Terminal::~Terminal()
{
  ClearBar();
  dup2(m_Error, STDERR_FILENO);
  close(m_Error);
}

void
Terminal::WriteError(const std::string & text) const
{
  // There is nowhere left to report a failure.
  [[maybe_unused]] const ssize_t written = write(m_Error, text.data(), text.size());
}

void
Terminal::ClearBar()
{
  if (m_BarShown)
    WriteError("\r\x1B[K");
  m_BarShown = false;
}

void
Terminal::Print(const std::string & line)
{
  const std::lock_guard lock(m_Mutex);
  ClearBar();
  std::cout << Escaped(line) << std::endl;
}

void
Terminal::PrintJson(const Json & value, int indent)
{
  const std::lock_guard lock(m_Mutex);
  ClearBar();
  std::cout << value.dump(indent, ' ', true, Json::error_handler_t::replace) << std::endl;
}

void
Terminal::Message(const std::string & line)
{
  const std::lock_guard lock(m_Mutex);
  ClearBar();
  WriteError("despeckle: " + Escaped(line) + "\n");
}

void
Terminal::Advance(double share)
{
  constexpr std::size_t width = 40;
  const std::lock_guard lock(m_Mutex);
  m_Done = std::clamp(m_Done + share, 0.0, 1.0);
  if (m_Interactive && Clock::now() >= m_NextDraw)
  {
    const auto filled = static_cast<std::size_t>(m_Done * width);
    WriteError("\r[" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
               std::to_string(static_cast<int>(100 * m_Done)) + "%");
    m_BarShown = true;
    m_NextDraw = Clock::now() + std::chrono::milliseconds(100);
  }
}
} // namespace despeckle
