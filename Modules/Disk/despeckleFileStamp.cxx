#include "despeckleFileStamp.h"

#include <sys/stat.h>

namespace despeckle
{
namespace
{
std::int64_t
Nanoseconds(const timespec & time)
{
  // Unsigned, so that an absurd date wraps.
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec);
}
} // namespace

FileStamp::FileStamp(fs::path path)
  : m_Path(std::move(path))
{
  struct stat status = {};
  if (stat(m_Path.c_str(), &status) == 0)
  {
    m_Identity = { status.st_dev, status.st_ino };
    m_Contents = { status.st_size, Nanoseconds(status.st_mtim) };
    m_StatusChanged = Nanoseconds(status.st_ctim);
  }
}

void
FileStamp::RequireUnchanged() const
{
  const FileStamp now(m_Path);
  if (now.m_Identity != m_Identity || now.m_Contents != m_Contents || now.m_StatusChanged != m_StatusChanged)
  {
    throw FileError(m_Path, "it was changed or replaced while it was being read");
  }
}
} // namespace despeckle
