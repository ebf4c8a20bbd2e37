#ifndef despeckleTrialReports_h
#define despeckleTrialReports_h

#include "despeckleTrials.h"

namespace despeckle
{
/** A page that needs no other file. */
std::string
ToHtml(const Trials & trials);

std::string
ToCsv(const Trials & trials);
} // namespace despeckle

#endif
