#ifndef despeckleDicomSynthesis_h
#define despeckleDicomSynthesis_h

#include "despeckleDicomWriter.h"

class DcmItem;

namespace despeckle::dicom
{
/** The header of a simulated Ultrasound Image or Multi-frame Image, less the format of its pixels. */
void
DescribeSynthesis(DcmItem & dataset, const Synthesis & synthesis);
} // namespace despeckle::dicom

#endif
