#include "despecklePublishedBlockFusion.h"

#include "despeckleBandScales.h"
#include "despeckleFusionRules.h"
#include "despeckleThreshold.h"

#include <numeric>

namespace despeckle
{
namespace
{
template <typename TCombine>
void
Combine(const Plane & first, const Plane & second, const TCombine & combine)
{
  for (const Index row : Rows(first.box))
  {
    std::transform(first.At(row), first.At(row) + first.box.Size(0), second.At(row), first.At(row), combine);
  }
}

class PublishedBlockFusion final : public Algorithm
{
public:
  PublishedBlockFusion(const BlockFusionOptions & options, Survey & survey)
    : m_Chooser(options, survey)
    , m_Hard(options.threshold == BlockThreshold::Hard)
    , m_Levels(std::max(options.levels, 1U))
  {
    // Equation 4 divides by the 256 grey levels, and equations 5 and 7 make the universal threshold.
    m_ThresholdFactor =
      survey.NoiseScale() * (m_Hard ? 1.0 / 256 : UniversalThreshold(survey.TissueRange().count) / MedianPerDeviation);
    // A block has no levels beyond the one that leaves a single coefficient.
    for (unsigned level = 1; 2 * StepOf(level) <= static_cast<Coordinate>(options.blockSize); ++level)
    {
      m_Plans.push_back({ Transform(Wavelet("haar"), survey.Dimensions(), Transform::Sampling::Decimated), level });
    }
  }

  Index
  Halo() const override
  {
    return AlongAxes(m_Chooser.Block()[0] - 1 + m_Chooser.Margin(), m_Plans[0].transform.Dimensions());
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Box      blocks = result.box.Cells(m_Chooser.Block());
    const Fusion * fusion = m_Chooser.Choose(pixels, blocks, workspace);
    for (const Index block : Positions(blocks))
    {
      const Workspace::Scope scope(workspace);
      const Plane            values = workspace.NewPlane(BoxAt(block).Pixels(m_Chooser.Block()));
      Threshold(pixels, values, workspace);
      if (fusion->rule != FusionRule::None)
      {
        Fuse(pixels, *fusion, values, workspace);
      }
      Copy(values, result.Part(values.box.Intersection(result.box)));
      ++fusion;
    }
  }

private:
  const PyramidPlan &
  PlanFor(unsigned levels) const
  {
    return m_Plans[std::min<std::size_t>(levels, m_Plans.size()) - 1];
  }

  void
  Threshold(const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    const PyramidPlan & plan = PlanFor(m_Levels);
    const Pyramid       pyramid(plan, pixels, result.box, workspace);
    pyramid.Reconstruct(pyramid.Approximation(plan.levels), result, [&](unsigned, const Bands & details) {
      const Box & box = details[1].box;
      const Plane ones = workspace.NewPlane(box);
      Fill(ones, 1);
      auto * magnitudes = workspace.NewArray<float>(box.Count());
      for (unsigned band = 1; band < BandCount(plan.transform.Dimensions()); ++band)
      {
        float * end = magnitudes;
        for (const Index at : Positions(box))
        {
          *end++ = std::abs(*details[band].At(at));
        }
        std::sort(magnitudes, end);
        const double statistic = m_Hard ? std::accumulate(magnitudes, end, 0.0)
                                        : (magnitudes[(box.Count() - 1) / 2] + magnitudes[box.Count() / 2]) / 2.0;
        const auto   threshold = static_cast<float>(m_ThresholdFactor * statistic);
        ShrinkWithDeadZone(details[band], ones, threshold, m_Hard ? 0 : threshold, details[band]);
      }
      return details;
    });
  }

  void
  Fuse(const Plane & pixels, const Fusion & fusion, const Plane & denoised, Workspace & workspace) const
  {
    const PyramidPlan & plan = PlanFor(fusion.level);
    const Plane         copy = workspace.NewPlane(denoised.box);
    Copy(denoised, copy);
    const Pyramid ofOriginal(plan, pixels, denoised.box, workspace);
    const Pyramid ofDenoised(plan, copy, denoised.box, workspace);
    const Plane & low = ofOriginal.Approximation(plan.levels);
    Combine(low, ofDenoised.Approximation(plan.levels), [source = fusion.Approximation()](float original, float other) {
      if (source == Fusion::Source::Max || source == Fusion::Source::Min)
      {
        return source == Fusion::Source::Max ? std::max(original, other) : std::min(original, other);
      }
      return source == Fusion::Source::Original ? original : other;
    });
    ofOriginal.Reconstruct(low, denoised, [&](unsigned level, const Bands & details) {
      const Bands others = ofDenoised.Details(level);
      for (unsigned band = 1; band < BandCount(plan.transform.Dimensions()); ++band)
      {
        Combine(details[band], others[band], [larger = fusion.TakesLargerDetails()](float original, float other) {
          return (std::abs(original) >= std::abs(other)) == larger ? original : other;
        });
      }
      return details;
    });
  }

  FusionChooser m_Chooser;
  bool          m_Hard;
  unsigned      m_Levels;
  double        m_ThresholdFactor;
  /** By depth, from 1. */
  std::vector<PyramidPlan> m_Plans;
};
} // namespace

AlgorithmPointer
PreparePublishedBlockFusion(const BlockFusionOptions & options, Survey & survey)
{
  return std::make_unique<PublishedBlockFusion>(options, survey);
}
} // namespace despeckle
