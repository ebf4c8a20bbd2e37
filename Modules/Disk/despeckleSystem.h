#ifndef despeckleSystem_h
#define despeckleSystem_h

#include "despeckleFileError.h"

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <vector>

// What the standard library cannot do with files. There is one source file for POSIX, and one for Windows.
namespace despeckle::os
{
struct FileStatus
{
  std::uint64_t device;
  std::uint64_t number;
  std::int64_t  size;
  /** In the system's finest unit. */
  std::int64_t written;
  std::int64_t statusChanged;
};

/** Empty if the name leads to no file. */
std::optional<FileStatus>
StatusOf(const fs::path & path);

/** For writing. Null, with errno set, if it cannot be made or exists already. */
std::FILE *
CreateNew(const fs::path & path);

/** A file that is gone when it is closed, unless Link() has named it. `source` becomes what to give Link().
 * Null where the system or the folder has no such files. */
std::FILE *
CreateNameless(const fs::path & folder, fs::path & source);

/** Gives a file one more name, unless that is taken. */
std::error_code
Link(const fs::path & source, const fs::path & name);

/** Has the disk begin on what was written so far, where the system can, so that Flush() waits less. */
void
StartFlushing(std::FILE * file);

/** Waits until a file's bytes, or a folder's names, are on the disk. */
std::error_code
Flush(const fs::path & path);

/** Shuts out of a file or a folder whoever may not read all the sources. The folders around `home`, where it is to lie,
 * guard it as they guard those. It does nothing where the system has no such permissions. */
void
NarrowReaders(const fs::path & path, const fs::path & home, const std::vector<fs::path> & sources);

/** Makes a folder whose name has other letters for the six X at the end of the pattern. */
fs::path
CreateUniqueFolder(const fs::path & pattern, std::error_code & error);

/** Marks a folder as in use, until it is dropped or the process ends in any way. */
using FolderLock = std::shared_ptr<void>;

/** Null if it cannot be had. */
FolderLock
LockFolder(const fs::path & folder, bool waits = true);
} // namespace despeckle::os

#endif
