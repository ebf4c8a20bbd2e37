#ifndef despeckleVideoReader_h
#define despeckleVideoReader_h

#include "despeckleChildProcess.h"
#include "despeckleSource.h"

#include <map>

namespace despeckle
{
/** The fields of a video's source. */
struct VideoFields
{
  /** The container's title, comment and creation_time. */
  std::map<std::string, std::string> tags;
  /** Its colours have half the resolution each way, so a result loses nothing by having the same. */
  bool hasCoarseColours{};
};

/** Decodes the whole video once, to count its frames and to find any damage. Frames come upright, and grey if all of
 * them are. FFmpeg can open nothing but this file. Errors are std::runtime_errors. */
Source
OpenVideo(const HeldFile & file);
} // namespace despeckle

#endif
