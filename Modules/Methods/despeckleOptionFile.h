#ifndef despeckleOptionFile_h
#define despeckleOptionFile_h

#include "despeckleParameter.h"

#include <filesystem>

// For the options that users name by a file. Errors are std::runtime_errors that start with the file's name.

namespace despeckle
{
/** The contents, which Python sends on to workers that may not see the file. */
std::string
ReadOptionFile(const std::filesystem::path & path);

void
LoadOptionFile(const Parameter & option, const std::filesystem::path & path, const std::string & contents);

inline void
LoadOptionFile(const Parameter & option, const std::filesystem::path & path)
{
  LoadOptionFile(option, path, ReadOptionFile(path));
}
} // namespace despeckle

#endif
