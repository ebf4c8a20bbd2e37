#ifndef despeckleKeptTexture_h
#define despeckleKeptTexture_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleLinear.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Gives back some of what a method removed, and more of its coarse part. The shares are the same all over a scan,
 * since any rule that chose among the pixels would make spots and patches of what it chose. */
class KeptTexture
{
public:
  struct Shares
  {
    /** Of what was removed, and of that smoothed over half a speckle size. */
    double whole;
    double smoothed;
  };

  /** None for the clean look of raw speckle. The model must have speckle. */
  static Shares
  SharesFor(Look look, const SpeckleModel & model, double strength);

  KeptTexture(Survey & survey, const Shares & shares);

  /** The method with this texture. Both must outlive it. Where the method gives NaN, nothing counts as removed. */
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
