#ifndef despeckleImageReader_h
#define despeckleImageReader_h

#include "despeckleLedger.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Opens a file of any format but DICOM. Errors, then and on reading, are FileErrors. */
Source
OpenImage(const fs::path & path, Ledger & ledger);
} // namespace despeckle

#endif
