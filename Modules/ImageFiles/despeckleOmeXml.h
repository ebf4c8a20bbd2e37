#ifndef despeckleOmeXml_h
#define despeckleOmeXml_h

#include "despeckleTiffStack.h"

// The description of an OME-TIFF file.
namespace despeckle
{
bool
IsOmeXml(const std::string & description);

/** Its kept description names no file and no UUID, by which Bio-Formats would go to the source's pixels. Throws
 * std::runtime_error for one that is damaged, or declares channels or several images. */
void
ReadOmeXml(const std::string & description, Coordinate pages, TiffStack & stack);
} // namespace despeckle

#endif
