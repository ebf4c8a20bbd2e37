#ifndef DespeckleUltrasoundLive_h
#define DespeckleUltrasoundLive_h

#include "DespeckleUltrasoundCall.h"

namespace despeckle::slicer
{
/** For the Live switch. At each line of standard input it takes the input file as a stream's next frame. The output
 * file then appears, whole: a raw NRRD file with the notes as comments. It ends when standard input does. */
void
FollowFrames(const Call & call);
} // namespace despeckle::slicer

#endif
