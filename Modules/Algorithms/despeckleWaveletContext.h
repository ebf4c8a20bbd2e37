#ifndef despeckleWaveletContext_h
#define despeckleWaveletContext_h

#include "despecklePyramid.h"
#include "despeckleWienerGain.h"

namespace despeckle
{
/** What a coefficient's neighbours, and the coarser level over them, say of structure there. Judged alone, a chance
 * peak of speckle survives as a speck, and a faint edge breaks up.
 *
 * Each band of each level is asked once, from the coarsest level to the finest. */
class WaveletContext
{
public:
  WaveletContext(const PyramidPlan & plan, const Pyramid & pyramid, Workspace & workspace);

  /** Over the level's result box. */
  Evidence
  EvidenceFor(unsigned level, unsigned band);

  /** Raises the factors that turn coefficients into deviations where there is structure, and lowers them to `floor`
   * times where there is none. It reads the coefficients one step around. */
  void
  Rescale(unsigned level, unsigned band, const Plane & coefficients, float floor, const Plane & scale);

private:
  const PyramidPlan & m_Plan;
  const Pyramid &     m_Pyramid;
  Workspace &         m_Workspace;
  Bands               m_Evidence;
  /** One row stands for all. */
  Plane m_WithoutParent;
};
} // namespace despeckle

#endif
