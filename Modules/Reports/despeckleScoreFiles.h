#ifndef despeckleScoreFiles_h
#define despeckleScoreFiles_h

#include "despeckleBrightness.h"
#include "despeckleJob.h"
#include "despeckleScore.h"

namespace despeckle
{
/** Throws a FileError unless the file has this size, with its frames as slices. */
Source
OpenOfSize(const fs::path & path, const Index & size, Ledger & ledger);

/** Empty paths are left out. */
struct ScoreFiles
{
  fs::path reference;
  fs::path input;
  fs::path niqeModel;
};

/** Completes the request with the images, and with the mask that the options ask for. Throws FileErrors. */
Scores
ScoreFile(const fs::path & result, const ScoreFiles & files, const JobOptions & options, ScoreRequest request);

/** Fits NIQE to the tissue of these files, and saves the model. Returns the number of patches. Throws FileErrors. */
std::size_t
FitNiqe(const std::vector<fs::path> & pictures, const fs::path & model, const JobOptions & options);
} // namespace despeckle

#endif
