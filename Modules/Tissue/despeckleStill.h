#ifndef despeckleStill_h
#define despeckleStill_h

#include "despeckleInk.h"
#include "despeckleScanShape.h"

namespace despeckle
{
/** What is known of every frame before the networks see it. */
struct ScreenHints
{
  std::vector<Box> views;
  BitImage         allowed;
  /** In any of the samples. */
  BitImage     coloured;
  Hints::Shows shows{};
  bool         lossy{};
};

struct ScanArea
{
  /** Each view gets an outline of its own. `ink` is that of any of the frames. */
  static ScanArea
  Of(const PixelSpan &   picture,
     const BitImage &    scan,
     const Echoes &      echoes,
     const BitImage &    ink,
     const ScreenHints & hints);

  /** Ink and all. */
  BitImage         pixels;
  std::vector<Box> views;
};

/** All that the networks make of one picture on its own. */
struct Still
{
  Still(const PixelSpan & shown, const ScreenHints & hints, Workspace & workspace);

  ScanArea
  Area(const ScreenHints & hints) const;

  /** Of the scan. It is 1 where there is none. */
  double
  InkShare() const;

  PixelSpan picture;
  /** As the network outlines it. */
  BitImage  scan;
  InkLogits logits;
  /** With its margin. */
  BitImage ink;
  /** Cells, as a Glance finds them. */
  BitImage blank;
  BitImage filled;
};

/** The cells in which ink could touch these pixels with its margin. */
BitImage
CellsAround(const BitImage & pixels);
} // namespace despeckle

#endif
