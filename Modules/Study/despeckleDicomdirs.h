#ifndef despeckleDicomdirs_h
#define despeckleDicomdirs_h

#include "despeckleWalk.h"

namespace despeckle
{
/** Once a study is done, gives each of its DICOMDIRs a twin in `output`, which lists the results that are there.
 * Returns a record only for one that was not written. */
std::vector<Record>
WriteDicomdirs(const fs::path & input, const Listing & listing, const fs::path & output, const JobOptions & options);
} // namespace despeckle

#endif
