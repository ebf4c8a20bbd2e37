#ifndef despeckleThirdAxis_h
#define despeckleThirdAxis_h

#include "despeckleSource.h"

// Whether a stack's slices are places or times, by what its header says. Our readers ask here, and so do the hosts
// whose images come from other readers.

namespace despeckle
{
/** What the keys of PLUS's tags for single frames start with. */
constexpr std::string_view FrameTagPrefix = "Seq_Frame";

/** Whether there are such tags, as in a tracked sweep. */
bool
HasFrameTags(const Metadata::Tags & tags);

/** For an image of three axes. `kind` is one of NRRD's in lower case, or empty. `isPlaced` is whether the axis has a
 * step or an origin of its own. */
bool
ThirdAxisIsTime(const std::string & kind, bool isPlaced, bool hasFrameTags);

/** By DICOM's manufacturer and model. This biopsy system stores its volumes in the class for cine loops. */
bool
IsArtemis(const std::string & manufacturer, const std::string & model);

/** The MetaDataDictionary of an image of three axes, as ITK's readers fill it. */
struct Dictionary
{
  std::vector<std::string> keys;
  /** Empty for a value that is no text. */
  std::function<std::string(const std::string & key)> valueOf;
};

/** `step` and `origin` are those along the third axis. */
bool
ThirdAxisIsTime(const Dictionary & dictionary, double step, double origin);
} // namespace despeckle

#endif
