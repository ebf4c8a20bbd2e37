#ifndef despeckleReview_h
#define despeckleReview_h

#include "despeckleJob.h"

namespace despeckle
{
/** The page on which a run is looked over: its failures and skips, and each result beside its source. */
std::string
ReviewOf(std::vector<Record> records, const JobOptions & options, Threads & threads);
} // namespace despeckle

#endif
