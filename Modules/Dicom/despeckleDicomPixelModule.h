#ifndef despeckleDicomPixelModule_h
#define despeckleDicomPixelModule_h

#include "despeckleDicomStorage.h"

// What a header says of how its pixels are stored.
namespace despeckle::dicom
{
/** Once decompressed, only these attributes tell that the pixels have been through lossy compression. */
void
RecordLoss(DcmItem & dataset, DcmFileFormat & source, const Pixels & pixels);

void
DescribePixels(DcmItem & dataset, const SampleLayout & layout);

/** With the codec's colour model, and one more step in the lossy history if it is lossy. */
void
DescribePixels(DcmItem & dataset, const Storage & storage);

/** Of that step. Its text is always as long. */
void
SetLastRatio(DcmItem & dataset, double ratio);

/** Removes the tables, and all else that gives meaning to palette indices. */
void
ForgetPalette(DcmItem & dataset);

} // namespace despeckle::dicom

#endif
