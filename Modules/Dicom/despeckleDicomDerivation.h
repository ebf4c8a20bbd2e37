#ifndef despeckleDicomDerivation_h
#define despeckleDicomDerivation_h

#include "despeckleDicomWriter.h"

#include <dcmtk/dcmdata/dcitem.h>

// What tells a result from its source.
namespace despeckle::dicom
{
/** False for what describes the source's very bytes: its pixels, icon, extremes, signatures and making, and the
 * concatenation and the procedure step that it belongs to. */
bool
DescribesResult(const DcmTagKey & tag);

/** All but the instance's UID. */
void
MarkAsDerived(DcmItem & dataset, const Identity & source, const Derivation & derivation);

/** After that. It may be called again, and writes as many bytes whether the pixels changed or not. */
void
RecordMaking(DcmItem & dataset, const Making & making);

/** Empty unless it is one of our own results, of any format. */
std::optional<Making>
ReadMaking(DcmItem & dataset);
} // namespace despeckle::dicom

#endif
