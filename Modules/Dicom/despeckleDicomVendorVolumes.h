#ifndef despeckleDicomVendorVolumes_h
#define despeckleDicomVendorVolumes_h

#include "despeckleDicomHeader.h"

class DcmItem;

// Volumes that their makers store in classes for clips, with the scale in elements of their own.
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

/** In mm, of such an export or of a volume whose slices are the frames: Eigen's Artemis, or Philips's 3D export. Each
 * is 0 where it is not given. Empty for any other file. */
std::optional<Vector>
VendorSpacingOf(DcmItem & dataset);
} // namespace despeckle::dicom

#endif
