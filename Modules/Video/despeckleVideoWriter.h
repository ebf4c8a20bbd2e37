#ifndef despeckleVideoWriter_h
#define despeckleVideoWriter_h

#include "despeckleChildProcess.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Has FFmpeg write frames like the source's, as they come, with 8 bits. Errors are std::runtime_errors. */
class VideoWriter
{
public:
  enum class Container : std::uint8_t
  {
    /** H.264, with each frame's own time. */
    Mp4,
    /** Motion JPEG, at one rate. */
    Avi
  };

  VideoWriter(const fs::path & path, Container container, const Source & source);

  /** On what a video cannot show as the source has it. */
  static std::vector<std::string>
  NotesOn(const Source & source);

  void
  Append(const std::uint8_t * frame);

  void
  Finish();

private:
  void
  Send(const void * bytes, std::size_t count);

  Layout m_Layout;
  /** Of each frame, where they are uneven. */
  std::vector<std::int64_t> m_Ticks;
  std::size_t               m_Written{};
  ChildProcess              m_Process;
};
} // namespace despeckle

#endif
