#ifndef despeckleDicomExam_h
#define despeckleDicomExam_h

#include "despeckleSource.h"

class DcmItem;

namespace despeckle::dicom
{
/** By the body part, the protocol, the preset and the descriptions. */
Hints::Names
ReadNamedOrgan(DcmItem & dataset);
} // namespace despeckle::dicom

#endif
