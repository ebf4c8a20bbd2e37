#ifdef _WIN32
#include "despeckleSystem.h"

#include <algorithm>
#include <random>

#include <windows.h>

namespace despeckle::os
{
namespace
{
std::uint64_t
Joined(DWORD high, DWORD low)
{
  return std::uint64_t{ high } << 32U | low;
}
} // namespace

std::optional<FileStatus>
StatusOf(const fs::path & path)
{
  constexpr DWORD shared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  const HANDLE    file = CreateFileW(
    path.c_str(), FILE_READ_ATTRIBUTES, shared, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  if (file == INVALID_HANDLE_VALUE)
  {
    return std::nullopt;
  }
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO            times{};
  GetFileInformationByHandle(file, &about);
  GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times);
  CloseHandle(file);
  return FileStatus{ about.dwVolumeSerialNumber,
                     Joined(about.nFileIndexHigh, about.nFileIndexLow),
                     static_cast<std::int64_t>(Joined(about.nFileSizeHigh, about.nFileSizeLow)),
                     times.LastWriteTime.QuadPart,
                     times.ChangeTime.QuadPart };
}

std::FILE *
CreateNew(const fs::path & path)
{
  return _wfopen(path.c_str(), L"wbx");
}

std::FILE *
CreateNameless(const fs::path &, fs::path &)
{
  return nullptr;
}

std::error_code
Link(const fs::path & source, const fs::path & name)
{
  std::error_code error;
  fs::create_hard_link(source, name, error);
  return error;
}

void
StartFlushing(std::FILE *)
{}

std::error_code
Flush(const fs::path & path)
{
  // NTFS keeps names in its journal.
  if (std::error_code unknown; fs::is_directory(path, unknown))
  {
    return {};
  }
  const HANDLE file =
    CreateFileW(path.c_str(), GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr, OPEN_EXISTING, 0, nullptr);
  const bool            isFlushed = file != INVALID_HANDLE_VALUE && FlushFileBuffers(file) != 0;
  const std::error_code error(isFlushed ? 0 : static_cast<int>(GetLastError()), std::system_category());
  CloseHandle(file);
  return error;
}

void
NarrowReaders(const fs::path &, const fs::path &, const std::vector<fs::path> &)
{}

fs::path
CreateUniqueFolder(const fs::path & pattern, std::error_code & error)
{
  std::wstring       name = pattern.native();
  std::random_device random;
  do
  {
    std::generate_n(name.rbegin(), 6, [&] { return static_cast<wchar_t>(L'a' + random() % 26); });
  } while (!fs::create_directory(name, error) && !error);
  return name;
}

FolderLock
LockFolder(const fs::path & folder, bool waits)
{
  // An open folder could not be removed, so the lock is an event that is named after it, and that only one can make.
  while (const std::optional<FileStatus> status = StatusOf(folder))
  {
    const std::wstring name =
      L"Global\\despeckle-" + std::to_wstring(status->device) + L"-" + std::to_wstring(status->number);
    const HANDLE event = CreateEventW(nullptr, FALSE, FALSE, name.c_str());
    if (event == nullptr)
    {
      break;
    }
    const bool isNew = GetLastError() != ERROR_ALREADY_EXISTS;
    if (const FolderLock lock(event, CloseHandle); isNew || !waits)
    {
      return isNew ? lock : nullptr;
    }
    Sleep(10);
  }
  return nullptr;
}
} // namespace despeckle::os
#endif
