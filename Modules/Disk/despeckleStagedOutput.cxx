#include "despeckleStagedOutput.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

namespace despeckle
{
namespace
{
constexpr std::string_view StagingPattern = ".despeckle-partial-XXXXXX";
constexpr mode_t           OrdinaryPermissions = 0666;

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

FolderLock::FolderLock(const fs::path & folder, bool waits)
  : m_Folder(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC))
  , m_Held(flock(m_Folder, LOCK_EX | (waits ? 0 : LOCK_NB)) == 0)
{}

FolderLock::~FolderLock()
{
  if (m_Folder >= 0)
  {
    close(m_Folder);
  }
}

StagedOutput::StagedOutput(fs::path target, Ledger & ledger)
  : m_Target(std::move(target))
  , m_Ledger(ledger)
{
  m_Ledger.RequireReplaceable(m_Target);
  Blaming(FolderOf(m_Target), [&] { fs::create_directories(FolderOf(m_Target)); });
}

StagedOutput::~StagedOutput()
{
  std::error_code ignored;
  if (!m_Staged.empty())
  {
    fs::remove_all(m_Staged.parent_path(), ignored);
  }
  if (m_File >= 0)
  {
    close(m_File);
  }
}

const fs::path &
StagedOutput::Path(const std::string & ending)
{
  while (m_Staged.empty())
  {
    std::string folder = (FolderOf(m_Target) / StagingPattern).string();
    if (mkdtemp(folder.data()) == nullptr)
    {
      ThrowUnwritable(m_Target);
    }
    m_Lock.emplace(folder);
    // Until it was locked, another run could take the folder for abandoned.
    if (IsTaken(folder))
    {
      // Not the target's name, from which a library might make up another.
      m_Staged = fs::path(folder) / ("result" + ending);
    }
  }
  return m_Staged;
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
      ThrowUnwritable(m_Target);
    }
  }
  for (std::size_t done = 0; done < count;)
  {
    const ssize_t written = write(m_File, static_cast<const char *>(bytes) + done, count - done);
    if (written < 0 && errno != EINTR)
    {
      ThrowUnwritable(m_Target);
    }
    done += written > 0 ? static_cast<std::size_t>(written) : 0;
  }
}

void
StagedOutput::Rewind()
{
  if (lseek(m_File, 0, SEEK_SET) != 0)
  {
    ThrowUnwritable(m_Target);
  }
}

bool
StagedOutput::Commit(bool overwrite)
{
  if (m_Nameless)
  {
    const std::string own = "/proc/self/fd/" + std::to_string(m_File);
    if (const bool published = m_Ledger.Publish(own, m_Target, false); published || !overwrite)
    {
      return published;
    }
    // Only a file with a name can take another's place.
    if (linkat(AT_FDCWD, own.c_str(), AT_FDCWD, Path().c_str(), AT_SYMLINK_FOLLOW) != 0)
    {
      ThrowUnwritable(m_Target);
    }
  }
  // A network file system may report a full disk only now.
  if (m_File >= 0 && close(std::exchange(m_File, -1)) != 0)
  {
    ThrowUnwritable(m_Target);
  }
  return m_Ledger.Publish(Path(), m_Target, overwrite);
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
    std::error_code ignored;
    if (IsStagingFolder(entry->path()) && !entry->is_symlink(ignored))
    {
      if (const FolderLock lock(entry->path(), false); lock.IsHeld())
      {
        fs::remove_all(entry->path(), ignored);
      }
    }
  }
}

void
WriteWhole(const fs::path & path, const std::string & text, Ledger & ledger, bool overwrite)
{
  StagedOutput output(path, ledger);
  output.Write(text.data(), text.size());
  if (!output.Commit(overwrite))
  {
    ThrowTaken(path);
  }
}
} // namespace despeckle
