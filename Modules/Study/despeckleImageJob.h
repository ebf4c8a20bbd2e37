#ifndef despeckleImageJob_h
#define despeckleImageJob_h

#include "despeckleJob.h"

namespace despeckle
{
/** Any file to a format other than DICOM. Throws FileErrors. */
Record
RunImageJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress);
} // namespace despeckle

#endif
