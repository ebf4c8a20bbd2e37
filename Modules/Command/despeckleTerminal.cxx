#include "despeckleTerminal.h"

#include "despeckleEscape.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace despeckle
{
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
  {
    WriteError("\r\x1B[K");
  }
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
  std::cout << ToText(value, indent) << std::endl;
}

void
Terminal::Message(const std::string & line)
{
  const std::lock_guard lock(m_Mutex);
  ClearBar();
  WriteError("despeckle: " + Escaped(line) + "\n");
}

void
Terminal::Status(const std::string & line)
{
  const std::lock_guard lock(m_Mutex);
  if (m_Interactive)
  {
    // It must not wrap, or it could not be cleared.
    WriteError("\r\x1B[K\x1B[?7l" + Escaped(line) + "\x1B[?7h");
    m_BarShown = true;
  }
  else if (Clock::now() >= m_NextDraw)
  {
    WriteError("despeckle: " + Escaped(line) + "\n");
    m_NextDraw = Clock::now() + std::chrono::seconds(10);
  }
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
