#include "despeckleStagedOutput.h"

#include <algorithm>
#include <utility>

namespace despeckle
{
namespace
{
constexpr std::string_view StagingPattern = ".despeckle-partial-XXXXXX";

/** The names in a folder may be those of patients. */
void
MakeFolder(const fs::path & folder, const Sources & sources)
{
  if (std::error_code unknown; fs::is_directory(folder, unknown))
  {
    return;
  }
  MakeFolder(FolderOf(folder), sources);
  if (fs::create_directory(folder))
  {
    Sources folders(sources.size());
    std::transform(sources.begin(), sources.end(), folders.begin(), FolderOf);
    os::NarrowReaders(folder, folder, folders);
  }
}
} // namespace

StagedOutput::StagedOutput(fs::path target, Sources sources, Ledger & ledger)
  : m_Target(std::move(target))
  , m_Sources(std::move(sources))
  , m_Ledger(ledger)
{
  m_Ledger.RequireReplaceable(m_Target);
  Blaming(FolderOf(m_Target), [&] { MakeFolder(FolderOf(m_Target), m_Sources); });
}

StagedOutput::~StagedOutput()
{
  // Windows removes no file that is open.
  if (m_File != nullptr)
  {
    std::fclose(m_File);
  }
  if (std::error_code ignored; !m_Staged.empty())
  {
    fs::remove_all(m_Staged.parent_path(), ignored);
  }
}

const fs::path &
StagedOutput::Path(const std::string & ending)
{
  while (m_Staged.empty())
  {
    std::error_code error;
    const fs::path  folder = os::CreateUniqueFolder(FolderOf(m_Target) / StagingPattern, error);
    if (error)
    {
      ThrowUnwritable(m_Target, error);
    }
    m_Lock = os::LockFolder(folder);
    // Until it was locked, another run could take the folder for abandoned.
    if (IsTaken(folder))
    {
      // Not the target's name, from which a library might make up another.
      m_Staged = folder / ("result" + ending);
    }
  }
  return m_Staged;
}

void
StagedOutput::Write(const void * bytes, std::size_t count)
{
  m_File = m_File != nullptr ? m_File : os::CreateNameless(FolderOf(m_Target), m_Nameless);
  m_File = m_File != nullptr ? m_File : os::CreateNew(Path());
  if (m_File == nullptr || (count > 0 && std::fwrite(bytes, 1, count, m_File) != count))
  {
    ThrowUnwritable(m_Target);
  }
  constexpr std::size_t flushedAtOnce = 4U << 20U;
  m_Unflushed += count;
  if (m_Unflushed >= flushedAtOnce)
  {
    os::StartFlushing(m_File);
    m_Unflushed = 0;
  }
}

void
StagedOutput::Rewind()
{
  if (std::fseek(m_File, 0, SEEK_SET) != 0)
  {
    ThrowUnwritable(m_Target);
  }
}

const fs::path &
StagedOutput::Written()
{
  if (m_File != nullptr && std::fflush(m_File) != 0)
  {
    ThrowUnwritable(m_Target);
  }
  return m_Nameless.empty() ? Path() : m_Nameless;
}

bool
StagedOutput::Commit(bool overwrite)
{
  if (!m_Nameless.empty())
  {
    if (const bool published = m_Ledger.Publish(Written(), m_Target, m_Sources, false); published || !overwrite)
    {
      return published;
    }
    // Only a file with a name can take another's place.
    if (const std::error_code error = os::Link(m_Nameless, Path()))
    {
      ThrowUnwritable(m_Target, error);
    }
  }
  // A network file system may report a full disk only now.
  if (m_File != nullptr && std::fclose(std::exchange(m_File, nullptr)) != 0)
  {
    ThrowUnwritable(m_Target);
  }
  return m_Ledger.Publish(Path(), m_Target, m_Sources, overwrite);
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
      if (const os::FolderLock lock = os::LockFolder(entry->path(), false))
      {
        fs::remove_all(entry->path(), ignored);
      }
    }
  }
}

void
WriteWhole(const fs::path & path, const std::string & text, Sources sources, Ledger & ledger, bool overwrite)
{
  StagedOutput output(path, std::move(sources), ledger);
  output.Write(text.data(), text.size());
  if (!output.Commit(overwrite))
  {
    ThrowTaken(path);
  }
}
} // namespace despeckle
