#include "despeckleStagedOutput.h"

#include <utility>

namespace despeckle
{
namespace
{
constexpr std::string_view StagingPattern = ".despeckle-partial-XXXXXX";
} // namespace

StagedOutput::StagedOutput(fs::path target, Ledger & ledger)
  : m_Target(std::move(target))
  , m_Ledger(ledger)
{
  m_Ledger.RequireReplaceable(m_Target);
  Blaming(FolderOf(m_Target), [&] { fs::create_directories(FolderOf(m_Target)); });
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
}

void
StagedOutput::Rewind()
{
  if (std::fseek(m_File, 0, SEEK_SET) != 0)
  {
    ThrowUnwritable(m_Target);
  }
}

bool
StagedOutput::Commit(bool overwrite)
{
  if (!m_Nameless.empty())
  {
    if (std::fflush(m_File) != 0)
    {
      ThrowUnwritable(m_Target);
    }
    if (const bool published = m_Ledger.Publish(m_Nameless, m_Target, false); published || !overwrite)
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
      if (const os::FolderLock lock = os::LockFolder(entry->path(), false))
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
