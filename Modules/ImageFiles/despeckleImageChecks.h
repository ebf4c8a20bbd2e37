#ifndef despeckleImageChecks_h
#define despeckleImageChecks_h

#include "despeckleFileError.h"

// ITK's readers of these formats make up what a short file lacks, or end the process. Each throws std::runtime_error.
namespace despeckle
{
void
RequireWholeJpeg(const fs::path & path);

void
RequireWholePng(const fs::path & path);

/** `bytes` counts the header too. */
void
RequireWholeNifti(const fs::path & path, double bytes);
} // namespace despeckle

#endif
