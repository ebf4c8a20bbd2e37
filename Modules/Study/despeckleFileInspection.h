#ifndef despeckleFileInspection_h
#define despeckleFileInspection_h

#include "despeckleInspection.h"
#include "despeckleJob.h"

namespace despeckle
{
struct FileInspection : Inspection
{
  /** Null for other formats. */
  DicomPointer file;

  /** Writes the shown slice with its tissue in green, and all that stays as it is in its own colours. */
  void
  WriteOverlay(const fs::path & path, const fs::path & input, Ledger & ledger, bool overwrite) const;
};

/** Goes by the options' mask, third axis and weights. Throws FileErrors. */
FileInspection
Inspect(const fs::path & path, const JobOptions & options);
} // namespace despeckle

#endif
