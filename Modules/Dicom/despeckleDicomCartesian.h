#ifndef despeckleDicomCartesian_h
#define despeckleDicomCartesian_h

#include "despeckleDicomHeader.h"

class DcmItem;

namespace despeckle::dicom
{
/** Philips's Cartesian export of 3D and 4D echo, in which each of DICOM's frames is a whole volume. */
struct Cartesian
{
  unsigned slices;
  /** In mm, and 0 where it is not given. */
  Vector spacing;
};

constexpr const char * CartesianClassUid = "1.2.840.113543.6.6.1.3.10002";

/** Empty for any other file. */
std::optional<Cartesian>
CartesianOf(DcmItem & dataset);
} // namespace despeckle::dicom

#endif
