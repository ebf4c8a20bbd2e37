#ifndef despeckleMaskFile_h
#define despeckleMaskFile_h

#include "despeckleLedger.h"
#include "despeckleMasking.h"

namespace despeckle
{
/** Lays the mask of this file over a source. Throws FileErrors. */
Masking
MaskingByFile(const fs::path & path, const Source & source, Ledger & ledger);
} // namespace despeckle

#endif
