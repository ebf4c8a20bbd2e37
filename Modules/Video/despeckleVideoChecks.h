#ifndef despeckleVideoChecks_h
#define despeckleVideoChecks_h

#include "despeckleByteRange.h"

// The damage that FFmpeg passes over without a word. Each throws std::runtime_error.
namespace despeckle
{
/** Several containers say where they end, and FFmpeg takes one that is cut between two frames for a shorter one.
 */
void
RequireWholeContainer(const ByteRange & file);

/** For one frame's bytes, in a codec as FFmpeg names it. */
void
RequireSoundPacket(const std::string & codec, const ByteRange & packet);
} // namespace despeckle

#endif
