#ifndef despeckleBytes_h
#define despeckleBytes_h

#include "despeckleBox.h"

#include <cstdint>

// Rows at the border between other people's buffers and planes. Bytes are read and written for `count` pixels exactly.
namespace despeckle
{
void
WidenBytes(const std::uint8_t * bytes, Coordinate count, float * result);

/** Puts NaN where the value is infinite, or where the mask, which may be null, is 0. */
void
MarkGaps(const std::uint8_t * mask, Coordinate count, float * values);

/** Puts `filling` where the value is NaN. */
void
FillGaps(const float * filling, Coordinate count, float * values);

/** Moves bytes a share of the way to `filtered`, rounded and clamped, where the mask, which may be null, is not 0. */
void
BlendBytes(const std::uint8_t * originals,
           const std::uint8_t * mask,
           const float *        filtered,
           float                share,
           Coordinate           count,
           std::uint8_t *       result);
} // namespace despeckle

#endif
