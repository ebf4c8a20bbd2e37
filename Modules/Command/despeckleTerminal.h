#ifndef despeckleTerminal_h
#define despeckleTerminal_h

#include "despeckleFileJson.h"

#include <chrono>
#include <mutex>
#include <string>

namespace despeckle
{


/** The program's two streams. Every line is escaped, so no file name or header can drive the terminal. */
class Terminal
{
public:
  /** Takes standard error for itself, since the image libraries print their own noise there. */
  Terminal();
  Terminal(const Terminal &) = delete;
  Terminal &
  operator=(const Terminal &) = delete;
  ~Terminal();

  void
  Print(const std::string & line);
  void
  PrintJson(const Json & value, int indent = -1);
  void
  Message(const std::string & line);

  /** Moves the progress bar, which shows on a terminal once the work has taken a moment. From any thread. */
  void
  Advance(double share);

  /** Shows a line in place of the last. A log gets one every ten seconds. */
  void
  Status(const std::string & line);

private:
  void
  ClearBar();
  void
  WriteError(const std::string & text) const;

  using Clock = std::chrono::steady_clock;

  int               m_Error;
  bool              m_Interactive;
  std::mutex        m_Mutex;
  Clock::time_point m_NextDraw{ Clock::now() + std::chrono::milliseconds(300) };
  double            m_Done{};
  bool              m_BarShown{};
};
} // namespace despeckle

#endif
