#ifndef _WIN32
#include "despeckleSystem.h"

#include "despecklePaths.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#ifdef __linux__
#include <sys/xattr.h>
#endif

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

/** With an access list, the group's bits are only the most that some entry of it allows. */
bool
HasAccessList([[maybe_unused]] const fs::path & path)
{
#ifdef __linux__
  return getxattr(path.c_str(), "system.posix_acl_access", nullptr, 0) > 0;
#else
  return false;
#endif
}

/** The permissions that a file of this group may have, if it is to let in nobody whom `guard` keeps out. */
mode_t
AllowedBy(const fs::path & guard, mode_t needed, gid_t group)
{
  struct stat status = {};
  if (stat(guard.c_str(), &status) != 0 || (status.st_mode & needed & S_IRWXG) == 0)
  {
    return S_IRWXU;
  }
  if ((status.st_mode & needed & S_IRWXO) != 0)
  {
    return S_IRWXU | S_IRWXG | S_IRWXO;
  }
  return status.st_gid == group && !HasAccessList(guard) ? S_IRWXU | S_IRWXG : S_IRWXU;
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

void
StartFlushing([[maybe_unused]] std::FILE * file)
{
#ifdef __linux__
  // Without waiting, it leaves any error for fsync() to report.
  sync_file_range(fileno(file), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

std::error_code
Flush(const fs::path & path)
{
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
  {
    return ErrorUnless(false);
  }
  // Some file systems have nothing to flush.
  const std::error_code error = ErrorUnless(fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP);
  close(descriptor);
  return error;
}

void
NarrowReaders(const fs::path & path, const fs::path & home, const std::vector<fs::path> & sources)
{
  struct stat own = {};
  struct stat first = {};
  if (sources.empty() || stat(path.c_str(), &own) != 0)
  {
    return;
  }
  // What only one group may read stays open to that group.
  if (stat(sources[0].c_str(), &first) == 0 && (first.st_mode & (S_IRGRP | S_IROTH)) == S_IRGRP &&
      chown(path.c_str(), static_cast<uid_t>(-1), first.st_gid) == 0)
  {
    own.st_gid = first.st_gid;
  }
  mode_t mode = own.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
  for (const fs::path & source : sources)
  {
    mode &= AllowedBy(source, S_IRGRP | S_IROTH, own.st_gid);
    for (fs::path folder = Resolved(source).parent_path(); folder.has_relative_path() && !LiesWithin(home, folder);
         folder = folder.parent_path())
    {
      mode &= AllowedBy(folder, S_IXGRP | S_IXOTH, own.st_gid);
    }
  }
  chmod(path.c_str(), mode | (own.st_mode & S_ISGID));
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
