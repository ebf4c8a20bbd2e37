#include "despeckleStagedOutput.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <utility>
#include <vector>

namespace despeckle
{
namespace
{
constexpr std::string_view StagingPattern = ".despeckle-partial-XXXXXX";
constexpr mode_t           OrdinaryPermissions = 0666;

int
OpenFolder(const fs::path & folder)
{
  return open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

int
OpenNameless([[maybe_unused]] const fs::path & folder)
{
#ifdef O_TMPFILE
  // It gets its name through /proc.
  if (access("/proc/self/fd", X_OK) == 0)
  {
    return open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, OrdinaryPermissions);
  }
#endif
  return -1;
}
} // namespace

StagedOutput::StagedOutput(fs::path target)
  : m_Target(std::move(target))
{
  Blaming(FolderOf(m_Target), [&] { fs::create_directories(FolderOf(m_Target)); });
}

StagedOutput::~StagedOutput()
{
  std::error_code ignored;
  if (!m_Staging.empty())
  {
    fs::remove_all(m_Staging, ignored);
  }
  for (const int descriptor : { m_File, m_StagingLock })
  {
    if (descriptor >= 0)
    {
      close(descriptor);
    }
  }
}

void
StagedOutput::Fail() const
{
  throw FileError(m_Target, "cannot be written: " + std::generic_category().message(errno));
}

fs::path
StagedOutput::Path()
{
  while (m_Staging.empty())
  {
    std::string name = (FolderOf(m_Target) / StagingPattern).string();
    if (mkdtemp(name.data()) == nullptr)
    {
      Fail();
    }
    const int lock = OpenFolder(name);
    if (lock < 0 && errno != ENOENT)
    {
      Fail();
    }
    flock(lock, LOCK_EX);
    // Until it was locked, another run could take the folder for abandoned.
    if (IsTaken(name))
    {
      m_Staging = name;
      m_StagingLock = lock;
    }
    else
    {
      close(lock);
    }
  }
  return m_Staging / m_Target.filename();
}

void
StagedOutput::Write(const void * bytes, std::size_t count)
{
  if (m_File < 0)
  {
    m_File = OpenNameless(FolderOf(m_Target));
    m_Nameless = m_File >= 0;
    m_File = m_Nameless ? m_File : open(Path().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, OrdinaryPermissions);
    if (m_File < 0)
    {
      Fail();
    }
  }
  for (std::size_t done = 0; done < count;)
  {
    const ssize_t written = write(m_File, static_cast<const char *>(bytes) + done, count - done);
    if (written < 0 && errno != EINTR)
    {
      Fail();
    }
    done += written > 0 ? static_cast<std::size_t>(written) : 0;
  }
}

bool
StagedOutput::Move(const fs::path & from, const fs::path & to, bool overwrite) const
{
  // A link fails if the name is taken, with no moment in between. Some file systems have no links.
  if (!overwrite && link(from.c_str(), to.c_str()) == 0)
  {
    return true;
  }
  if (!overwrite && IsTaken(to))
  {
    return false;
  }
  if (rename(from.c_str(), to.c_str()) != 0)
  {
    Fail();
  }
  return true;
}

bool
StagedOutput::Commit(bool overwrite)
{
  if (m_Nameless)
  {
    const std::string own = "/proc/self/fd/" + std::to_string(m_File);
    const auto        name = [&](const fs::path & path) {
      return linkat(AT_FDCWD, own.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
    };
    if (name(m_Target))
    {
      return true;
    }
    if (errno == EEXIST && !overwrite)
    {
      return false;
    }
    if (!name(Path()))
    {
      Fail();
    }
  }
  // A network file system may report a full disk only now.
  if (m_File >= 0 && close(std::exchange(m_File, -1)) != 0)
  {
    Fail();
  }
  const fs::path staged = Path();
  if (!overwrite && IsTaken(m_Target))
  {
    return false;
  }
  for (const fs::path & companion : std::vector<fs::path>(fs::directory_iterator(m_Staging), {}))
  {
    const fs::path target = m_Target.parent_path() / companion.filename();
    if (companion != staged && !Move(companion, target, overwrite))
    {
      ThrowTaken(target);
    }
  }
  return Move(staged, m_Target, overwrite);
}

bool
StagedOutput::IsStagingFolder(const fs::path & path)
{
  const std::string name = path.filename().string();
  return name.size() == StagingPattern.size() && name.rfind(StagingPattern.substr(0, StagingPattern.find('X')), 0) == 0;
}

void
StagedOutput::RemoveAbandoned(const fs::path & folder)
{
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator(); entry.increment(error))
  {
    const int lock = IsStagingFolder(entry->path()) ? OpenFolder(entry->path()) : -1;
    if (lock < 0)
    {
      continue;
    }
    std::error_code ignored;
    if (flock(lock, LOCK_EX | LOCK_NB) == 0)
    {
      fs::remove_all(entry->path(), ignored);
    }
    close(lock);
  }
}
} // namespace despeckle
