#ifndef despeckleDicomGeometry_h
#define despeckleDicomGeometry_h

#include "despeckleDicomHeader.h"

class DcmItem;

namespace despeckle::dicom
{
/** Fills in the regions, the calibration, the timing and the groups of frames, for the header's format and frame count.
 */
void
ReadGeometry(DcmItem & dataset, Header & header);
} // namespace despeckle::dicom

#endif
