#ifndef despeckleFileJson_h
#define despeckleFileJson_h

#include "despeckleFileInspection.h"
#include "despeckleJson.h"

namespace despeckle
{
Json
ToJson(const Record & record);

Json
ToJson(const std::string & path, const FileInspection & inspection);
} // namespace despeckle

#endif
