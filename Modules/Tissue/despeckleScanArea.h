#ifndef despeckleScanArea_h
#define despeckleScanArea_h

#include "despeckleDisplay.h"

#include <optional>

namespace despeckle
{
/** What is known of a picture besides its grey levels. */
struct ScanAreaHints
{
  /** Where the header says that tissue can be. */
  std::optional<BitImage> allowed;
  /** Flow and other coloured pixels. */
  std::optional<BitImage> colour;
  /** Lossy compression leaves ringing around marks, so they get a wider margin. */
  bool lossy{};
};

/** The tissue of a scanner's screen: no background, panel, grey bar, text, caliper, trace or colour. The grey
 * levels may be of any type. */
BitImage
FindScanArea(const PixelSpan & picture, const ScanAreaHints & hints = {});

/** The scanned part of one slice of a volume, which has no marks: all but the patches of exact zeros. */
BitImage
FindScannedVoxels(const PixelSpan & slice);
} // namespace despeckle

#endif
