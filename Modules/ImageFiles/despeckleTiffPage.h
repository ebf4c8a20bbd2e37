#ifndef despeckleTiffPage_h
#define despeckleTiffPage_h

#include "despecklePalette.h"
#include "despeckleTiffFile.h"

namespace despeckle
{
/** How the present page of a file is stored. */
struct TiffPage
{
  explicit TiffPage(const TiffFile & file);

  /** Anything but plain grey, RGB or a palette is left to libtiff to make RGB of. */
  bool
  NeedsConversion() const
  {
    return colours > PHOTOMETRIC_PALETTE;
  }

  /** Of the decoded pixels. One extra sample stays, as alpha. */
  Layout
  GetLayout() const;

  bool
  IsLike(const TiffPage & other) const;

  Index    size;
  unsigned samples;
  unsigned bits;
  unsigned format;
  unsigned colours;
  bool     isByPlane;
  /** The samples that are decoded, which come first. */
  unsigned keptSamples;
  Palette  palette;
};

void
ReadPage(const TiffFile & file, std::uint8_t * pixels);

/** So that no memory is taken for pixels that the file cannot hold. */
void
RequireData(const TiffFile & file, const TiffPage & page, std::uint64_t fileBytes);
} // namespace despeckle

#endif
