#include "despecklePaths.h"

namespace despeckle
{
fs::path
FolderOf(const fs::path & path)
{
  return path.has_parent_path() ? path.parent_path() : ".";
}

bool
IsTaken(const fs::path & path)
{
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

fs::path
Resolved(const fs::path & path)
{
  const auto canonical = [](const fs::path & start) {
    std::error_code error;
    const fs::path  result = fs::weakly_canonical(start, error);
    return error ? start : result;
  };
  fs::path resolved;
  for (const fs::path & part : fs::absolute(path))
  {
    // Stepping back out of a missing folder leads among links again.
    resolved = part == ".." ? canonical(resolved / part) : resolved / part;
  }
  return canonical(resolved);
}

bool
LiesWithin(const fs::path & path, const fs::path & folder)
{
  const fs::path relative = Resolved(path).lexically_relative(Resolved(folder));
  return !relative.empty() && *relative.begin() != "..";
}
} // namespace despeckle
