#ifndef despeckleInspection_h
#define despeckleInspection_h

#include "despecklePlan.h"

namespace despeckle
{
/** Where an image's tissue is, and how its speckle measures. */
struct Inspection
{
  struct View
  {
    Box          box;
    SpeckleModel model;
  };

  Source source;
  /** The first frame of a clip, or the middle slice of a volume, in 8-bit RGB; and its tissue. */
  PixelBuffer shown;
  PixelBuffer tissue;
  Coordinate  tissuePixels{};
  Box         tissueBounds;
  /** The largest first. */
  std::vector<View>        views;
  std::string              automaticMethod;
  ExamDecision             exam;
  std::vector<std::string> notes;

  double
  TissueShare() const
  {
    return static_cast<double>(tissuePixels) / static_cast<double>(tissue.Bounds().Count());
  }
};

Inspection
Inspect(const Source & source, const Masking & masking, const Settings & settings);
} // namespace despeckle

#endif
