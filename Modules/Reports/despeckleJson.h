#ifndef despeckleJson_h
#define despeckleJson_h

#include "despeckleInspection.h"
#include "despeckleScore.h"
#include <nlohmann/json.hpp>

namespace despeckle
{
// What the program prints with --json, and what the Python package returns.

using Json = nlohmann::ordered_json;

/** Keys may be added without a new version. */
constexpr int ReportVersion = 1;

Json
ToJson(const Record & record);

Json
ToJson(const std::string & path, const Inspection & inspection);

/** The default is null for a file, and for a number that is left to the program. */
Json
ToJson(const Parameter & parameter);

Json
ToJson(const Method & method);

/** A measure that is not finite is null. */
Json
ToJson(const Scores & scores);

/** In ASCII. A byte that is not UTF-8 becomes \udc80 to \udcff, which Python takes for that byte of a file's name. */
std::string
ToText(const Json & value, int indent = -1);
} // namespace despeckle

#endif
