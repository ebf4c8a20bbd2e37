#ifndef despeckleChildProcess_h
#define despeckleChildProcess_h

#include "despeckleByteRange.h"

#include <sys/types.h>

#include <memory>

namespace despeckle
{
/** A file that is held open, so that a child process reads or writes this very one. */
class HeldFile
{
public:
  /** A temporary one with no name. */
  HeldFile();
  explicit HeldFile(const fs::path & path);

  int
  Descriptor() const
  {
    return *m_Descriptor;
  }

  /** As long as it is now. */
  ByteRange
  Bytes() const;

  /** Returns false if there is no room. */
  [[nodiscard]] bool
  Append(std::string_view bytes) const;

private:
  std::shared_ptr<const int> m_Descriptor;
};

/** One of FFmpeg's programs, whose words reach it as they are. Errors are std::runtime_errors. */
class ChildProcess
{
public:
  /** The child has the files as descriptors 3, 4 and so on. */
  explicit ChildProcess(std::vector<std::string> words, const std::vector<HeldFile> & files = {});
  ChildProcess(const ChildProcess &) = delete;
  ChildProcess &
  operator=(const ChildProcess &) = delete;
  /** Ends it, if it still runs. */
  ~ChildProcess();

  /** From its output. Returns fewer only at the end. */
  std::size_t
  Read(void * bytes, std::size_t count) const;

  /** To its input. Returns false if it takes no more. */
  bool
  Write(const void * bytes, std::size_t count) const;

  /** Closes its input and waits. Returns the first complaint that it made, and nothing if all went well. Throws if
   * it was killed, which is no fault of its input. */
  std::string
  Finish();

private:
  std::string m_Name;
  HeldFile    m_Messages;
  HeldFile    m_Status;
  int         m_Channel{ -1 };
  pid_t       m_Process{ -1 };
};

/** Splits at blanks, for words that are no user's. */
std::vector<std::string>
WordsOf(const std::string & line);
} // namespace despeckle

#endif
