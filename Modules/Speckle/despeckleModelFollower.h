#ifndef despeckleModelFollower_h
#define despeckleModelFollower_h

#include "despeckleSpeckleModel.h"

namespace despeckle
{
/** The speckle model of a live scan. It moves towards each measurement, so that it neither jumps nor jitters. */
class ModelFollower
{
public:
  /** Takes a measurement of a frame of the same size. Returns whether Model() changed. */
  bool
  Add(const SpeckleModel & measured);

  const SpeckleModel &
  Model() const
  {
    return m_InUse;
  }

  /** False while the measurements are far from the model, so that the next should come soon. */
  bool
  IsSettled() const
  {
    return m_IsSettled;
  }

private:
  SpeckleModel m_Mean;
  SpeckleModel m_InUse;
  unsigned     m_Contradictions{};
  bool         m_IsSettled{};
};
} // namespace despeckle

#endif
