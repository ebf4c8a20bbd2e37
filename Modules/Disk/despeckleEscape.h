#ifndef despeckleEscape_h
#define despeckleEscape_h

#include <string>

namespace despeckle
{
/** Writes control characters, those that reorder text, and bytes that are not UTF-8 as \xNN. */
std::string
Escaped(const std::string & text);

/** The same, but only bytes that are no character are written as two digits, and after this sign. */
std::string
WithStrayBytesAs(const std::string & text, std::string_view sign);
} // namespace despeckle

#endif
