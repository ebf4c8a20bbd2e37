#include "despeckleWaveletContext.h"

namespace despeckle
{
WaveletContext::WaveletContext(const PyramidPlan & plan, const Pyramid & pyramid, Workspace & workspace)
  : m_Plan(plan)
  , m_Pyramid(pyramid)
  , m_Workspace(workspace)
  , m_Evidence(plan.transform.NewDetails(pyramid.ResultBox(plan.levels), workspace))
  , m_WithoutParent{ workspace.NewArray<float>(m_Evidence[1].box.Size(0)), m_Evidence[1].box, 0, 0 }
{
  // The coarsest level has no parent, and holds anatomy more often than not.
  std::fill_n(m_WithoutParent.first, m_WithoutParent.box.Size(0), plan.transform.Dimensions() > 2 ? 0.9F : 0.25F);
}

Evidence
WaveletContext::EvidenceFor(unsigned level, unsigned band)
{
  // A volume's window has three times the samples, so what it finds is less often chance.
  const float parentWeight = m_Plan.transform.Dimensions() > 2 ? 1.3F : 0.8F;
  Plane &     evidence = m_Evidence[band];
  if (level < m_Plan.levels)
  {
    // The parent with the same centre starts one step earlier.
    evidence = evidence.Moved(AlongAxes(StepOf(level), m_Plan.transform.Dimensions())).Part(m_Pyramid.ResultBox(level));
  }
  return { evidence, level > 1 ? parentWeight : 0, level < m_Plan.levels ? Plane() : m_WithoutParent };
}

void
WaveletContext::Rescale(unsigned level, unsigned band, const Plane & coefficients, float floor, const Plane & scale)
{
  // A window of few samples often shows more than the true variance by chance.
  ZoneField precision;
  precision.values = { 1 / (m_Plan.transform.Dimensions() > 2 ? 1.9F : 1.4F) };
  ScaleBySignal({ coefficients, &precision, scale.Part(m_Pyramid.ResultBox(level)) },
                { 1, StepOf(level), m_Plan.transform.Dimensions() },
                EvidenceFor(level, band),
                floor,
                m_Workspace);
}
} // namespace despeckle
