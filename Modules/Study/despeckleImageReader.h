#ifndef despeckleImageReader_h
#define despeckleImageReader_h

#include "despeckleFileError.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Opens a PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file. Errors, then and on reading, are FileErrors. */
Source
OpenImage(const fs::path & path);

/** A mask for a stack of this layout: an image of its size, or one slice for all. Tissue is where it is not 0. */
SliceReader
OpenMask(const fs::path & path, const StackLayout & layout);
} // namespace despeckle

#endif
