#ifndef despeckleJson_h
#define despeckleJson_h

#include "despeckleInspection.h"
#include "despeckleScore.h"
#include <nlohmann/json.hpp>

namespace despeckle
{
// What the program prints with --json, and what Python and JavaScript return.

using Json = nlohmann::ordered_json;

/** Keys may be added without a new version. */
constexpr int ReportVersion = 1;

/** For a number that is 0 where it is not known. */
Json
PositiveOrNull(double value);

Json
ToJson(const std::string & path, const Inspection & inspection);

/** A default is null for a file, and for a number that is left to the program. */
Json
DescribeOptions();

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
