#ifndef despeckleImageReader_h
#define despeckleImageReader_h

#include "despeckleLedger.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Opens a PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file. Errors, then and on reading, are FileErrors. */
Source
OpenImage(const fs::path & path, Ledger & ledger);

/** A mask for a stack of this layout: an image of its size, or one slice for all. Tissue is where it is not 0.
 * Given the stack's geometry, it may also be a part of the same grid, as Slicer crops its label maps. */
SliceReader
OpenMask(const fs::path & path, Ledger & ledger, const StackLayout & layout, const Geometry * geometry = nullptr);
} // namespace despeckle

#endif
