#ifndef despeckleStagedOutput_h
#define despeckleStagedOutput_h

#include "despeckleFileError.h"

#include <vector>

namespace despeckle
{
/** A file that appears under its name whole, or not at all. Errors are FileErrors that name the target. */
class StagedOutput
{
public:
  /** Makes the target's folder if it is missing. */
  explicit StagedOutput(fs::path target);
  StagedOutput(const StagedOutput &) = delete;
  StagedOutput &
  operator=(const StagedOutput &) = delete;
  ~StagedOutput();

  /** Appends to a file that, where the system allows, has no name yet. Even a kill then leaves nothing behind. */
  void
  Write(const void * bytes, std::size_t count);

  /** In place of Write(), for a library that needs a name: the target's own, in a hidden folder beside it. */
  fs::path
  Path();

  /** Moves the file to its name, after any that the library wrote beside it.
   * Returns false if the name is taken and `overwrite` is off. */
  bool
  Commit(bool overwrite);

  /** Removes the hidden folders that killed runs left in this one. */
  static void
  RemoveAbandoned(const fs::path & folder);

  static bool
  IsStagingFolder(const fs::path & path);

private:
  [[noreturn]] void
  Fail() const;
  bool
  Move(const fs::path & from, const fs::path & to, bool overwrite) const;

  fs::path m_Target;
  fs::path m_Staging;
  /** Holds a lock on the hidden folder, which tells other runs that it is in use. */
  int  m_StagingLock{ -1 };
  int  m_File{ -1 };
  bool m_Nameless{};
};

/** The folder that holds a path, also for a bare name. */
inline fs::path
FolderOf(const fs::path & path)
{
  return path.has_parent_path() ? path.parent_path() : ".";
}

/** Whether anything has this name, even a link that leads nowhere. */
inline bool
IsTaken(const fs::path & path)
{
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

/** Throws if the output is one of the inputs, under any name. */
inline void
RequireNotInput(const fs::path & output, const std::vector<fs::path> & inputs)
{
  std::error_code absent;
  for (const fs::path & input : inputs)
  {
    if (fs::equivalent(input, output, absent))
    {
      throw FileError(output, "would replace an input, which is never overwritten");
    }
  }
}

[[noreturn]] inline void
ThrowTaken(const fs::path & path)
{
  throw FileError(path, "exists already; give --overwrite to replace it");
}

inline void
WriteWhole(const fs::path & path, const std::string & text, bool overwrite)
{
  StagedOutput output(path);
  output.Write(text.data(), text.size());
  if (!output.Commit(overwrite))
  {
    ThrowTaken(path);
  }
}
} // namespace despeckle

#endif
