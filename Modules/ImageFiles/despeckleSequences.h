#ifndef despeckleSequences_h
#define despeckleSequences_h

#include "despeckleStorage.h"
#include "despeckleTextHeader.h"
#include "despeckleThirdAxis.h"

// What NRRD and MetaImage share: the kinds of their axes, and the tags in which PLUS and Slicer describe frames.
namespace despeckle
{
/** Which way the probe's marked side and the depth run in the picture. */
constexpr const char * OrientationKey = "UltrasoundImageOrientation";

struct NamedAxis
{
  Coordinate size;
  /** One of NRRD's, or empty. */
  std::string kind;
};

/** Gives each axis its role. Throws std::runtime_error for more axes than a scan has. */
Storage
StorageOf(const std::vector<NamedAxis> & axes, SampleType type, const Metadata::Tags & tags);

/** The times that tags give. Slicer's tags name an axis by its number, so they are taken out. */
Times
TakeTimes(Metadata::Tags & tags, Coordinate frames, double secondsPerIndex);

/** PLUS's tags for these times. */
Metadata::Tags
TimestampsOf(const Times & times);

/** PLUS spells some keys differently in the two formats. A source's tags have those of MetaImage. */
Metadata::Tags::value_type
Respelt(Metadata::Tags::value_type tag, TextHeader::Dialect from);

/** Whether these are the tags of a file of PLUS's, which reads fewer headers than the formats allow. */
bool
IsForPlus(const Metadata::Tags & tags);
} // namespace despeckle

#endif
