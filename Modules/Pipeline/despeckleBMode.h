#ifndef despeckleBMode_h
#define despeckleBMode_h

#include "despeckleMethods.h"
#include "despeckleSource.h"

// Raw echoes become B-mode as they are read, so all that follows sees only pictures.
namespace despeckle
{
/** The size of a slice of B-mode. As in PLUS, a pair of I and Q takes the place of one sample, and the spacing stays.
 */
Index
BModeSize(Index raw, Hints::Signal signal);

/** Empty for a picture, and at strength 0. A source that may be either is read, to tell by its values. The method is
 * the settings' own if that detects, and otherwise envelope. Throws std::runtime_error for what that cannot take. */
std::optional<EnvelopeDetector>
DetectorFor(const Source & source, const Settings & settings);

/** Changes what a source says of its samples, once they are levels. */
void
CallBMode(Source & source);

/** It reads whole slices of `raw`. The levels are bytes, unless the settings' method only detects, and so leaves the
 * rounding to its sink. */
Source
Detected(const Source & raw, EnvelopeDetector detector, const Settings & settings);

/** Both steps. A picture comes back as it is, and is not looked at again. */
Source
AsBMode(Source source, const Settings & settings);

inline bool
WasDetected(const Source & source)
{
  return source.hints.signal == Hints::Signal::BMode;
}
} // namespace despeckle

#endif
