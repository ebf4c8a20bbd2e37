#ifndef despeckleHaarWiener_h
#define despeckleHaarWiener_h

#include "despeckleOutline.h"
#include "despecklePointwise.h"
#include "despeckleWienerGain.h"

namespace despeckle
{
/** One level of a picture's undecimated Haar transform. The arrays are for the three detail bands. */
struct NoisyHaarLevel
{
  Coordinate step;
  /** The approximation of the level before, from which the details come. */
  Plane source;
  /** The low band, which they are joined with. */
  Plane low;
  /** precision = byPosition * byGrey(levels) */
  const ZoneField *       byPosition;
  const GreyTable *       byGrey;
  Plane                   levels;
  std::array<Evidence, 3> evidence;
};

/** AnalyzeHaar, ApplyWienerGain in windows of 3 x 3, and SynthesizeHaar, to the bit. No band is ever a whole plane.
 * `result` may be the low band, moved by two steps. It and the evidence hold only within the outline. */
void
FilterHaarLevel(const NoisyHaarLevel & level, const Outline & outline, const Plane & result, Workspace & workspace);
} // namespace despeckle

#endif
