#ifndef despecklePixelFiles_h
#define despecklePixelFiles_h

#include "despeckleLedger.h"

#include <vector>

// Headers whose pixels lie in other files.
namespace despeckle
{
/** Every file that a MetaImage or NRRD header takes its pixels from. Empty for any other file. */
std::vector<fs::path>
PixelFilesOf(const fs::path & header);

/** Whether it is a sequence that PLUS recorded from a tracker alone. Its images have the size 0. */
bool
HoldsOnlyTracking(const fs::path & path);

constexpr const char * OnlyTracking = "it holds tracking, and no images";

/** These files, and those that hold their pixels, whose permissions count as much. */
Sources
WithPixelFiles(const Sources & files);

/** Notes an image file and its pixel files as inputs. */
std::vector<FileStamp>
NoteImage(const fs::path & path, Ledger & ledger);

/** Whether a result of this name is a header with a pixel file beside it. */
bool
IsDetached(const fs::path & target);

/** As Ledger::RequireReplaceable(), for a result and any pixel file of its. */
void
RequireImageReplaceable(const fs::path & target, const Ledger & ledger);

/** As Ledger::Publish(), for a header and the .raw file beside it. a.mhd gets a.raw, or a.mhd.raw if that is another's.
 * Wherever a kill stops this, no header is left with wrong pixels, and a rerun completes it. */
bool
PublishDetached(const fs::path & staged,
                const fs::path & target,
                const Sources &  sources,
                Ledger &         ledger,
                bool             overwrite);
} // namespace despeckle

#endif
