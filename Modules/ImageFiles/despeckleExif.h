#ifndef despeckleExif_h
#define despeckleExif_h

#include <string>

namespace despeckle
{
/** From 1 to 8. It is 1, for upright, where the block does not say or cannot be made out. */
unsigned
OrientationIn(std::string_view exif);

/** A block that says nothing else. */
std::string
ExifWith(unsigned orientation);
} // namespace despeckle

#endif
