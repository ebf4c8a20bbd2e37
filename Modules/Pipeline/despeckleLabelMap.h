#ifndef despeckleLabelMap_h
#define despeckleLabelMap_h

#include "despeckleSource.h"

namespace despeckle
{
enum class Content : std::uint8_t
{
  Blank,
  /** Flat patches or lines with no speckle, on every slice. They may have been resized, or stored as JPEG. */
  Classes,
  Echoes
};

constexpr const char * LabelMapNote = "it is a label map, so its values are unchanged";

/** A scan is told by its first slice that shows any, so only a label map is read to its end. */
Content
ContentOf(const Source & source);
} // namespace despeckle

#endif
