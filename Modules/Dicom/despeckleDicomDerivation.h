#ifndef despeckleDicomDerivation_h
#define despeckleDicomDerivation_h

#include "despeckleDicomPixels.h"
#include "despeckleDicomWriter.h"

// What changes in a header when its pixels are filtered.
namespace despeckle::dicom
{
/** False for what describes the source's very bytes: its pixels, icon, extremes, signatures and making. */
bool
DescribesResult(const DcmTagKey & tag);

void
MarkAsDerived(DcmItem & dataset, const Identity & source, const Derivation & derivation);

/** Once decompressed, only these attributes tell that the pixels have been through lossy compression. */
void
RecordLoss(DcmItem & dataset, DcmFileFormat & source, const Pixels & pixels);

/** Removes the tables, and all else that gives meaning to palette indices. */
void
ForgetPalette(DcmItem & dataset);

} // namespace despeckle::dicom

#endif
