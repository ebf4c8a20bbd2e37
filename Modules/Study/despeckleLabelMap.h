#ifndef despeckleLabelMap_h
#define despeckleLabelMap_h

#include "despeckleSource.h"

namespace despeckle
{
enum class Content : std::uint8_t
{
  Blank,
  /** A few values, in patches or lines, on every slice. */
  Classes,
  Echoes
};

/** A scan is told by its first slice that shows any, so only a label map is read to its end. */
Content
ContentOf(const Source & source);
} // namespace despeckle

#endif
