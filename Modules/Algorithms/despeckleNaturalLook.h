#ifndef despeckleNaturalLook_h
#define despeckleNaturalLook_h

#include "despeckleAlgorithm.h"
#include "despeckleLinear.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Gives back some of what a method removed, and more of its coarse part. The shares are the same all over a scan,
 * since any rule that chose among the pixels would make spots and patches of what it chose. */
class NaturalLook
{
public:
  /** The survey's model must have speckle. */
  explicit NaturalLook(Survey & survey);

  /** The method with this look. Both must outlive it. Where the method gives NaN, nothing counts as removed. */
  AlgorithmPointer
  Of(const Algorithm & method) const;

private:
  class Blend;

  Box                 m_Image;
  unsigned            m_Dimensions;
  std::array<Taps, 3> m_Smoothing;
  Index               m_Reach{};
  float               m_WholeShare;
  float               m_SmoothedShare;
};
} // namespace despeckle

#endif
