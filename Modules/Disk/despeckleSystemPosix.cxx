#ifndef _WIN32
#include "despeckleSystem.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace despeckle::os
{
namespace
{
std::int64_t
Nanoseconds(const timespec & time)
{
  // Unsigned, so that an absurd date wraps.
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec);
}

std::FILE *
Create(const fs::path & path, int flags)
{
  constexpr mode_t ordinaryPermissions = 0666;
  const int        descriptor = open(path.c_str(), flags | O_WRONLY | O_CLOEXEC, ordinaryPermissions);
  return descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
}

std::error_code
ErrorUnless(bool succeeded)
{
  return { succeeded ? 0 : errno, std::generic_category() };
}
} // namespace

std::optional<FileStatus>
StatusOf(const fs::path & path)
{
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0)
  {
    return std::nullopt;
  }
#ifdef __APPLE__
  const std::pair times{ status.st_mtimespec, status.st_ctimespec };
#else
  const std::pair times{ status.st_mtim, status.st_ctim };
#endif
  const std::uint64_t device = status.st_dev;
  return FileStatus{ device, status.st_ino, status.st_size, Nanoseconds(times.first), Nanoseconds(times.second) };
}

std::FILE *
CreateNew(const fs::path & path)
{
  return Create(path, O_CREAT | O_EXCL);
}

std::FILE *
CreateNameless([[maybe_unused]] const fs::path & folder, [[maybe_unused]] fs::path & source)
{
#ifdef O_TMPFILE
  // It gets its name through /proc.
  if (std::FILE * file = access("/proc/self/fd", X_OK) == 0 ? Create(folder, O_TMPFILE) : nullptr)
  {
    source = "/proc/self/fd/" + std::to_string(fileno(file));
    return file;
  }
#endif
  return nullptr;
}

std::error_code
Link(const fs::path & source, const fs::path & name)
{
  return ErrorUnless(linkat(AT_FDCWD, source.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0);
}

fs::path
CreateUniqueFolder(const fs::path & pattern, std::error_code & error)
{
  std::string name = pattern.string();
  error = ErrorUnless(mkdtemp(name.data()) != nullptr);
  return name;
}

FolderLock
LockFolder(const fs::path & folder, bool waits)
{
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
  {
    return nullptr;
  }
  const FolderLock lock(new int(descriptor), [](const int * owned) {
    close(*owned);
    delete owned;
  });
  return flock(descriptor, LOCK_EX | (waits ? 0 : LOCK_NB)) == 0 ? lock : nullptr;
}
} // namespace despeckle::os
#endif
