#ifndef despeckleLedger_h
#define despeckleLedger_h

#include "despeckleFileStamp.h"

#include <cerrno>
#include <map>
#include <mutex>
#include <set>
#include <vector>

namespace despeckle
{
/** The files whose contents a result shows. */
using Sources = std::vector<fs::path>;

/** The files that a run has read and written, by identity. Every result gets its name here, so that none can replace an
 * input or another result, whatever the names. Threads may share it. Errors are FileErrors. */
class Ledger
{
public:
  void
  NoteInput(const FileStamp & file);

  void
  RequireNotInput(const fs::path & target) const;

  /** Throws if a result may not have this name. Publish() asks again, so this only saves the work. */
  void
  RequireReplaceable(const fs::path & target) const;

  /** Gives a finished file its name, in one step, once it is on the disk and no more readable than its sources. Returns
   * false if the name is taken and `overwrite` is off. */
  bool
  Publish(const fs::path & staged, const fs::path & target, const Sources & sources, bool overwrite);

  /** Removes an old result that is about to be replaced. */
  void
  Withdraw(const fs::path & target);

private:
  mutable std::recursive_mutex  m_Mutex;
  std::set<FileStamp::Identity> m_Inputs;
  /** With the contents, since another run may replace a result and so free its inode. */
  std::map<FileStamp::Identity, FileStamp::Contents> m_Results;
};

[[noreturn]] void
ThrowUnwritable(const fs::path & path, std::error_code cause = { errno, std::generic_category() });

[[noreturn]] void
ThrowTaken(const fs::path & path);
} // namespace despeckle

#endif
