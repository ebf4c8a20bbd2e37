#include "despeckleChildProcess.h"

#include "despeckleNumbers.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <iterator>
#include <sstream>
#include <utility>

namespace despeckle
{
namespace
{
[[noreturn]] void
Fail(const std::string & what, int cause = errno)
{
  throw std::runtime_error(what + ": " + std::generic_category().message(cause));
}

std::shared_ptr<const int>
Own(int descriptor, const char * failure)
{
  if (descriptor < 0)
  {
    Fail(failure);
  }
  return { new int(descriptor), [](const int * owned) {
            close(*owned);
            delete owned;
          } };
}

int
OpenTemporary()
{
  std::string name = (fs::temp_directory_path() / "despeckle-XXXXXX").string();
  const int   descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor >= 0)
  {
    unlink(name.c_str());
  }
  return descriptor;
}

/** Repeats a read or a write until all is done, or it can do no more. */
template <typename TStep>
std::size_t
Repeat(std::size_t count, const TStep & step)
{
  std::size_t done = 0;
  while (done < count)
  {
    const ssize_t moved = step(done);
    if (moved == 0 || (moved < 0 && errno != EINTR))
    {
      break;
    }
    done += std::max<ssize_t>(moved, 0);
  }
  return done;
}

/** What FFmpeg calls errors in the sound files of many cameras and editors. */
bool
IsHarmless(const std::string & line)
{
  const std::array signs{
    "unable to decode APP fields", "mmco: unref short failure", "SEI type", "Last message repeated"
  };
  return std::any_of(
    signs.begin(), signs.end(), [&](const char * sign) { return line.find(sign) != std::string::npos; });
}
} // namespace

HeldFile::HeldFile()
  : m_Descriptor(Own(OpenTemporary(), "no temporary file can be made"))
{}

HeldFile::HeldFile(const fs::path & path)
  : m_Descriptor(Own(open(path.c_str(), O_RDONLY | O_CLOEXEC), "cannot be read"))
{}

ByteRange
HeldFile::Bytes() const
{
  return { static_cast<std::uint64_t>(std::max<off_t>(lseek(Descriptor(), 0, SEEK_END), 0)),
           [file = m_Descriptor](std::uint64_t offset, std::size_t count, std::uint8_t * bytes) {
             const auto step = [&](std::size_t done) {
               return pread(*file, bytes + done, count - done, static_cast<off_t>(offset + done));
             };
             if (Repeat(count, step) < count)
             {
               throw std::runtime_error(Truncated);
             }
           } };
}

bool
HeldFile::Append(std::string_view bytes) const
{
  return bytes.size() ==
         Repeat(bytes.size(), [&](std::size_t done) { return write(Descriptor(), &bytes[done], bytes.size() - done); });
}

ChildProcess::ChildProcess(std::vector<std::string> words, const std::vector<HeldFile> & files)
  : m_Name(words[0])
{
  constexpr const char * failure = "FFmpeg cannot be started";
  // Unlike a pipe, a socket can refuse a write without a signal that would end the host.
  std::array<int, 2> ends{ -1, -1 };
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  const auto       ours = Own(ends[0], failure);
  const auto       theirs = Own(ends[1], failure);
  std::vector<int> given{ *theirs, *theirs, m_Messages.Descriptor() };
  std::transform(files.begin(), files.end(), std::back_inserter(given), std::mem_fn(&HeldFile::Descriptor));
  // A host that ignores SIGCHLD never learns how a child ended. So a shell waits for it, and writes that down.
  words.insert(words.begin(), { "sh", "-c", "\"$@\"; echo $? >&" + std::to_string(given.size()), "sh" });
  given.push_back(m_Status.Descriptor());
  // Copies with higher numbers, so that none is replaced before it is handed on.
  std::vector<std::shared_ptr<const int>> copies(given.size());
  std::transform(given.begin(), given.end(), copies.begin(), [&](int descriptor) {
    return Own(fcntl(descriptor, F_DUPFD_CLOEXEC, static_cast<int>(given.size())), failure);
  });
  std::vector<char *> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string & word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t number = 0; number < copies.size(); ++number)
  {
    posix_spawn_file_actions_adddup2(&actions, *copies[number], static_cast<int>(number));
  }
  posix_spawnattr_t attributes;
  sigset_t          childEnded;
  posix_spawnattr_init(&attributes);
  sigemptyset(&childEnded);
  sigaddset(&childEnded, SIGCHLD);
  posix_spawnattr_setsigdefault(&attributes, &childEnded);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
  const int cause = posix_spawn(&m_Process, "/bin/sh", &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (cause != 0)
  {
    Fail(failure, cause);
  }
  m_Channel = fcntl(*ours, F_DUPFD_CLOEXEC, 0);
}

ChildProcess::~ChildProcess()
{
  if (m_Process > 0)
  {
    kill(-m_Process, SIGKILL);
    while (waitpid(m_Process, nullptr, 0) < 0 && errno == EINTR)
    {}
  }
  close(m_Channel);
}

std::size_t
ChildProcess::Read(void * bytes, std::size_t count) const
{
  return Repeat(count,
                [&](std::size_t done) { return read(m_Channel, static_cast<char *>(bytes) + done, count - done); });
}

bool
ChildProcess::Write(const void * bytes, std::size_t count) const
{
  return count == Repeat(count, [&](std::size_t done) {
           return send(m_Channel, static_cast<const char *>(bytes) + done, count - done, MSG_NOSIGNAL);
         });
}

std::string
ChildProcess::Finish()
{
  shutdown(m_Channel, SHUT_WR);
  for (const pid_t process = std::exchange(m_Process, -1);
       process > 0 && waitpid(process, nullptr, 0) < 0 && errno == EINTR;)
  {}
  constexpr int notFound = 127;
  // FFmpeg ends so on a signal that it catches.
  constexpr int interrupted = 255;
  const auto    status = static_cast<int>(NumberIn(m_Status.Bytes().Text(), interrupted));
  if (status == notFound)
  {
    throw std::runtime_error("video needs FFmpeg, and " + m_Name +
                             " is not on the PATH; on Debian, install the package ffmpeg");
  }
  // The shell adds 128 to the signal's number.
  if (status == interrupted || (status > 128 && status <= 128 + SIGSYS))
  {
    throw std::runtime_error(m_Name + " was ended by a signal before it was done");
  }
  std::istringstream messages(m_Messages.Bytes().Text());
  for (std::string line; std::getline(messages, line);)
  {
    if (!line.empty() && !IsHarmless(line))
    {
      // Without the address of the part that speaks, or the descriptor that stands for the file.
      const std::size_t end = line.find(line[0] == '[' ? "] " : ": ");
      return (line[0] == '[' || line.rfind("file:", 0) == 0) && end != std::string::npos ? line.substr(end + 2) : line;
    }
  }
  return status == 0 ? "" : "FFmpeg failed";
}

std::vector<std::string>
WordsOf(const std::string & line)
{
  std::istringstream words(line);
  return { std::istream_iterator<std::string>(words), {} };
}
} // namespace despeckle
