#ifndef despeckleDicomTags_h
#define despeckleDicomTags_h

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcitem.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

// Attributes as plain values. An item may be null, and then has none.
namespace despeckle::dicom
{
/** All values, with their backslashes; empty if there are none. */
std::string
TextOf(DcmItem * item, const DcmTagKey & tag);

/** A finite number of any value representation, since scanners do not all use the standard's. */
std::optional<double>
NumberOf(DcmItem * item, const DcmTagKey & tag, unsigned long position = 0);

std::vector<DcmItem *>
ItemsOf(DcmItem * item, const DcmTagKey & sequence);

DcmItem *
FirstItemOf(DcmItem * item, const DcmTagKey & sequence);

/** As "(7fe1,1101)". */
std::string
NameOf(const DcmTagKey & tag);

void
Put(DcmItem & item, const DcmTagKey & tag, const std::string & text);

/** Makes the sequence if there is none. */
DcmItem &
AppendItem(DcmItem & parent, const DcmTagKey & sequence);

/** With explicit lengths. */
void
Serialize(DcmObject & object, E_TransferSyntax syntax, const std::function<void(const void *, std::size_t)> & write);

/** Throws std::runtime_error with `what` and DCMTK's reason. */
void
Check(const OFCondition & condition, const std::string & what);
} // namespace despeckle::dicom

#endif
