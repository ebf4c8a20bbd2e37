#ifndef despeckleImageReader_h
#define despeckleImageReader_h

#include "despeckleLedger.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Opens a PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file. Its fields are an itk::MetaDataDictionary.
 * Errors, then and on reading, are FileErrors. */
Source
OpenImage(const fs::path & path, Ledger & ledger);
} // namespace despeckle

#endif
