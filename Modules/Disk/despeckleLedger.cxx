#include "despeckleLedger.h"

#include "despecklePaths.h"
#include "despeckleSystem.h"

#include <algorithm>

namespace despeckle
{
namespace
{
FileStamp
StampOfTarget(const fs::path & target)
{
  return FileStamp(std::count(target.begin(), target.end(), "..") > 0 ? Resolved(target) : target);
}
} // namespace

void
Ledger::NoteInput(const FileStamp & file)
{
  const std::lock_guard lock(m_Mutex);
  if (file.GetIdentity())
  {
    m_Inputs.insert(*file.GetIdentity());
  }
}

void
Ledger::RequireNotInput(const fs::path & target) const
{
  const std::lock_guard lock(m_Mutex);
  if (const auto identity = StampOfTarget(target).GetIdentity(); identity && m_Inputs.count(*identity) > 0)
  {
    throw FileError(target, "would replace an input, which is never overwritten");
  }
}

void
Ledger::RequireReplaceable(const fs::path & target) const
{
  const std::lock_guard lock(m_Mutex);
  const FileStamp       present = StampOfTarget(target);
  if (!present.GetIdentity())
  {
    return;
  }
  RequireNotInput(target);
  const auto result = m_Results.find(*present.GetIdentity());
  if (result != m_Results.end() && result->second == present.GetContents())
  {
    throw FileError(target, "would replace another result of this run");
  }
  // A device, or a link to a folder that holds inputs, would be replaced like any file.
  if (std::error_code unknown; !fs::is_regular_file(present.Path(), unknown))
  {
    throw FileError(target, "exists, and is not a regular file");
  }
}

bool
Ledger::Publish(const fs::path & staged, const fs::path & target, const Sources & sources, bool overwrite)
{
  os::NarrowReaders(staged, FolderOf(target), sources);
  if (const std::error_code error = os::Flush(staged))
  {
    ThrowUnwritable(target, error);
  }
  const FileStamp  result(staged);
  std::unique_lock lock(m_Mutex);
  // A link fails if the name is taken, with no moment in between. Some file systems have no links.
  if (const std::error_code linking = os::Link(staged, target))
  {
    RequireReplaceable(target);
    if (!overwrite && IsTaken(target))
    {
      return false;
    }
    std::error_code renaming;
    fs::rename(staged, target, renaming);
    if (renaming)
    {
      // A file with no name cannot be renamed, so there the link has the cause.
      ThrowUnwritable(target, renaming == std::errc::cross_device_link ? linking : renaming);
    }
  }
  m_Results[result.GetIdentity().value()] = result.GetContents();
  lock.unlock();
  // A drop folder cannot be opened. There a power cut may take the name, but never leaves it on a part of the file.
  [[maybe_unused]] const std::error_code unflushed = os::Flush(FolderOf(target));
  return true;
}

void
Ledger::Withdraw(const fs::path & target)
{
  const std::lock_guard lock(m_Mutex);
  RequireReplaceable(target);
  if (std::error_code error; !fs::remove(target, error) && error)
  {
    ThrowUnwritable(target, error);
  }
}

void
ThrowUnwritable(const fs::path & path, std::error_code cause)
{
  throw FileError(path, "cannot be written: " + cause.message());
}

void
ThrowTaken(const fs::path & path)
{
  throw FileError(path, "exists already; give --overwrite to replace it");
}
} // namespace despeckle
