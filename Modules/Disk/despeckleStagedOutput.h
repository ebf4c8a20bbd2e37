#ifndef despeckleStagedOutput_h
#define despeckleStagedOutput_h

#include "despeckleLedger.h"
#include "despecklePaths.h"
#include "despeckleSystem.h"

namespace despeckle
{
/** A file that appears under its name whole, or not at all. Errors are FileErrors that name the target. */
class StagedOutput
{
public:
  /** Makes the target's folder if it is missing, no more readable than the sources'. */
  StagedOutput(fs::path target, Sources sources, Ledger & ledger);
  StagedOutput(const StagedOutput &) = delete;
  StagedOutput &
  operator=(const StagedOutput &) = delete;
  ~StagedOutput();

  /** Appends to a file that, where the system allows, has no name yet. Even a kill then leaves nothing behind. */
  void
  Write(const void * bytes, std::size_t count);

  /** Makes Write() go over the file again from its start. What it does not reach stays. */
  void
  Rewind();

  /** In place of Write(), for a library that needs a name: a plain one with this ending, in a hidden folder. */
  const fs::path &
  Path(const std::string & ending = {});

  /** Where to read all that has been written so far. */
  const fs::path &
  Written();

  /** As Ledger::Publish(). */
  bool
  Commit(bool overwrite);

  /** Removes the hidden folders that killed runs left in this one. */
  static void
  RemoveAbandoned(const fs::path & folder);

  static bool
  IsStagingFolder(const fs::path & path);

private:
  fs::path m_Target;
  Sources  m_Sources;
  Ledger & m_Ledger;
  fs::path m_Staged;
  /** Tells other runs that the hidden folder is in use. */
  os::FolderLock m_Lock;
  std::FILE *    m_File{};
  std::size_t    m_Unflushed{};
  /** What leads to the file, if it has no name. */
  fs::path m_Nameless;
};

void
WriteWhole(const fs::path & path, const std::string & text, Sources sources, Ledger & ledger, bool overwrite);
} // namespace despeckle

#endif
