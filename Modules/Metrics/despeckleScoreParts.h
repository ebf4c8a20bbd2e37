#ifndef despeckleScoreParts_h
#define despeckleScoreParts_h

#include "despeckleGreyStatistics.h"
#include "despeckleScore.h"

namespace despeckle
{
// Each fills its own members of the scores, from a request that Score() has checked.

void
MeasureFidelity(const ScoreRequest & request, double peak, Scores & scores);

void
MeasureEdges(const ScoreRequest & request, Scores & scores);

void
MeasureRegions(const ScoreRequest & request, Scores & scores);

/** The image that shows best where edges and plain tissue are. It is the same for all results of one input. */
inline const GreyImage &
GuideOf(const ScoreRequest & request)
{
  if (request.reference)
  {
    return request.reference;
  }
  return request.input ? request.input : request.result;
}

inline Box
SliceOf(const GreyImage & image, Coordinate slice)
{
  return { { 0, 0, slice }, { image.size[0], image.size[1], slice + 1 } };
}
} // namespace despeckle

#endif
