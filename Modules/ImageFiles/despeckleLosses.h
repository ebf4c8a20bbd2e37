#ifndef despeckleLosses_h
#define despeckleLosses_h

#include "despeckleImageFormats.h"

namespace despeckle
{
/** Throws std::runtime_error if a format cannot hold such pixels at all. */
void
RequireRoom(const ImageFormat & format, const Source & source);

/** Notes on what the source says and a result in this format cannot. */
std::vector<std::string>
LossesOf(const ImageFormat & format, const Source & source, const std::string & resultName);
} // namespace despeckle

#endif
