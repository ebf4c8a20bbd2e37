#ifndef despeckleEscape_h
#define despeckleEscape_h

#include <string>

namespace despeckle
{
/** Writes control characters, those that reorder text, and bytes that are not UTF-8 as \xNN. */
std::string
Escaped(const std::string & text);
} // namespace despeckle

#endif
