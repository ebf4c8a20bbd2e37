#ifndef despeckleStaticAnnotation_h
#define despeckleStaticAnnotation_h

#include "despeckleFrameAnalysis.h"

namespace despeckle
{
/** A piece of annotation that is in most frames of a clip. */
struct StaticMark
{
  /** Whether nearly all of its pixels still have their levels. */
  bool
  IsIn(const PixelSpan & picture) const;
  /** Whether all of its brightest pixels do. If not, a stroke may have strayed into its margin. */
  bool
  IsWholeIn(const PixelSpan & picture) const;

  Component pixels;
  /** In the order of its runs. */
  std::vector<std::uint8_t> levels;
};

struct StaticAnnotation
{
  std::vector<StaticMark> marks;
  /** Of all the marks, as FindInk() gives it. */
  BitImage ink;
};

/** Joins the network's evidence from all the frames. A pixel of `lit` that keeps its level while those around it move
 * is evidence too. */
StaticAnnotation
FindStaticAnnotation(const std::vector<FrameAnalysis *> & analyses,
                     const BitImage &                     lit,
                     bool                                 lossy,
                     const Workers &                      workers);
} // namespace despeckle

#endif
