#ifndef despeckleStackSamples_h
#define despeckleStackSamples_h

#include "despeckleFrame.h"
#include "despeckleMasking.h"

// A cine may be saved as a plain stack, whose header says nothing of time. Its pixels tell it from a volume.

namespace despeckle
{
/** A few slices from all over the first volume of a source, with their grey and what is coloured in them. */
std::vector<Frame>
SampleSlicesOf(const Source & source, const std::optional<Colours> & colours);

/** Of frames that have one slice each. */
std::vector<PixelSpan>
GreysOf(const std::vector<Frame> & frames);

/** Whether a stack is to be taken for a clip: the tissue is looked for, the third axis has no step or origin of its
 * own, and the slices show a scanner's screen. */
bool
IsScreenRecording(const Source & source, const Masking & masking);
} // namespace despeckle

#endif
