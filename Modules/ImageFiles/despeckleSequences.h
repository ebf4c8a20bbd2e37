#ifndef despeckleSequences_h
#define despeckleSequences_h

#include "despeckleStorage.h"
#include "despeckleThirdAxis.h"

// What NRRD and MetaImage share: the kinds of their axes, and the tags in which PLUS and Slicer describe frames.
namespace despeckle
{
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

/** Whether both formats can hold a tag, and neither has a field of that name. */
bool
IsPortable(const Metadata::Tags::value_type & tag);

/** Whether MetaImage has a field of this name that tells of the geometry or of how the pixels are stored. */
bool
IsMetaImageField(const std::string & key);

/** By a unit's name. 0 for another kind of unit, or none. */
double
SecondsPer(const std::string & unit);
double
MillimetresPer(const std::string & unit);
} // namespace despeckle

#endif
