#ifndef despeckleStudy_h
#define despeckleStudy_h

#include "despeckleWalk.h"

namespace despeckle
{
/** Told of each file as its fate is settled, on one thread at a time. */
using Reporter = std::function<void(const Record &)>;

/** Despeckles a file to a file, or a study to a folder of the same layout. One file's fault never stops the rest.
 *
 * Throws std::invalid_argument for settings or a pair of paths that make no sense. */
void
Process(const fs::path &   input,
        const fs::path &   output,
        const JobOptions & options,
        Threads &          threads,
        const Reporter &   report,
        const Progress &   progress = {});
} // namespace despeckle

#endif
