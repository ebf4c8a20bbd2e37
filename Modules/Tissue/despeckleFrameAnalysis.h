#ifndef despeckleFrameAnalysis_h
#define despeckleFrameAnalysis_h

#include "despeckleAnnotation.h"
#include "despeckleScanShape.h"

namespace despeckle
{
/** What holds for every frame: the networks, and what is known before they see it. */
struct ScreenContext
{
  std::vector<Box> views;
  BitImage         allowed;
  /** In any of the samples. */
  BitImage     coloured;
  Hints::Shows shows{};
  bool         lossy{};
  Weights      weights{};
};

struct ScanArea
{
  /** Each view gets an outline of its own. `annotation` is that of any of the frames. */
  static ScanArea
  Of(const PixelSpan &     picture,
     const BitImage &      scan,
     const Echoes &        echoes,
     const BitImage &      annotation,
     const ScreenContext & hints);

  /** The annotation that lies over the scan is included. */
  BitImage         pixels;
  std::vector<Box> views;
};

/** The analysis of one frame on its own: its scan and its annotation, as the networks segment them. */
struct FrameAnalysis
{
  FrameAnalysis(const PixelSpan & shown, const ScreenContext & hints, Workspace & workspace);
  FrameAnalysis(const PixelSpan &     shown,
                ScreenSegmentation    segmentation,
                const ScreenContext & hints,
                Workspace &           workspace);

  ScanArea
  Area(const ScreenContext & hints) const;

  /** An area without the ink on it. */
  BitImage
  TissueIn(const ScanArea & area) const;

  /** Of the scan. It is 1 where there is none. */
  double
  AnnotationShare() const;

  PixelSpan picture;
  /** As the network outlines it. */
  BitImage         scan;
  AnnotationLogits logits;
  BitImage         marks;
  /** The marks with their margin, which says nothing of the scan. */
  BitImage annotation;
  /** Cells, as BlockStatistics finds them. */
  BitImage blank;
  BitImage filled;
};

/** The cells in which annotation could touch these pixels with its margin. */
BitImage
CellsAround(const BitImage & pixels);
} // namespace despeckle

#endif
