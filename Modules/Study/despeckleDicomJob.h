#ifndef despeckleDicomJob_h
#define despeckleDicomJob_h

#include "despeckleJob.h"

namespace despeckle
{
/** DICOM to DICOM. Throws FileErrors. */
std::vector<Record>
RunDicomJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress);

/** Why a file is no ultrasound image; empty if it is one. */
std::string
WhyNotUltrasound(const dicom::Identity & identity);

/** Throws a FileError with that reason. A screen capture that the user names is taken on trust. */
void
RequireUltrasound(const dicom::File & file);
} // namespace despeckle

#endif
