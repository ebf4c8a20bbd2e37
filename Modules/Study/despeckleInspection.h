#ifndef despeckleInspection_h
#define despeckleInspection_h

#include "despeckleJob.h"

namespace despeckle
{
/** What was read of a file, where its tissue is, and how its speckle measures. */
struct Inspection
{
  struct View
  {
    Box          box;
    SpeckleModel model;
  };

  Source source;
  /** Null for other formats. */
  DicomPointer file;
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

  /** Writes the shown slice with its tissue in green, and all that stays as it is in its own colours. */
  void
  WriteOverlay(const fs::path & path, const fs::path & input, Ledger & ledger, bool overwrite) const;
};

Inspection
Inspect(const Source & source, const Masking & masking, const Settings & settings);

/** Goes by the options' mask, third axis and weights. Throws FileErrors. */
Inspection
Inspect(const fs::path & path, const JobOptions & options);
} // namespace despeckle

#endif
