#include "despeckleFileStamp.h"

#include "despeckleSystem.h"

namespace despeckle
{
FileStamp::FileStamp(fs::path path)
  : m_Path(std::move(path))
{
  if (const auto status = os::StatusOf(m_Path))
  {
    m_Identity = { status->device, status->number };
    m_Contents = { status->size, status->written };
    m_StatusChanged = status->statusChanged;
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
