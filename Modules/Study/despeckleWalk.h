#ifndef despeckleWalk_h
#define despeckleWalk_h

#include "despeckleJob.h"

namespace despeckle
{
/** The files of a study. */
struct Listing
{
  fs::path root;
  /** Relative to the root, and sorted. */
  std::vector<fs::path> files;
  /** What could not be listed, or is not to be followed. */
  std::vector<Record> passedOver;
};

/** Walks a folder, without following links to folders or entering `excluded`. */
Listing
ListFolder(const fs::path & folder, const fs::path & excluded);

/** A path that a DICOMDIR gives in parts, as it is spelt in this folder. */
fs::path
PathOfId(const fs::path & folder, const std::vector<std::string> & id);

bool
LeadsOutside(const fs::path & folder, const fs::path & relative);

bool
IsNamedDicomdir(const fs::path & path);

/** The files that a DICOMDIR names, which must lie in or below its own folder. Throws a FileError for a damaged index.
 */
Listing
ListDirectoryIndex(const fs::path & index);

/** Whether the input stands for many files: a folder, or a DICOMDIR. */
bool
IsStudy(const fs::path & input);

/** Throws std::invalid_argument for a pair of paths that make no sense. */
Listing
ListStudy(const fs::path & input, const fs::path & output);
} // namespace despeckle

#endif
