#ifndef despecklePaths_h
#define despecklePaths_h

#include "despeckleFileError.h"

namespace despeckle
{
/** The folder that holds a path, also for a bare name. */
fs::path
FolderOf(const fs::path & path);

/** Whether anything has this name, even a link that leads nowhere. */
bool
IsTaken(const fs::path & path);

/** Where a path will lead once its missing folders are made. */
fs::path
Resolved(const fs::path & path);

/** Whether a path is the folder or lies below it, once links are followed. */
bool
LiesWithin(const fs::path & path, const fs::path & folder);
} // namespace despeckle

#endif
