#ifndef despeckleModelFile_h
#define despeckleModelFile_h

#include "despeckleFileError.h"
#include "despeckleSpeckleModel.h"

namespace despeckle
{
/** Both throw FileErrors. */
SpeckleModel
LoadModel(const fs::path & path);

void
SaveModel(const SpeckleModel & model, const fs::path & path, bool overwrite);
} // namespace despeckle

#endif
