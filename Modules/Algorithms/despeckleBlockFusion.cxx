#include "despeckleBlockFusion.h"

#include "despeckleBandScales.h"
#include "despeckleBlocks.h"
#include "despeckleFusionRules.h"
#include "despecklePublishedBlockFusion.h"
#include "despeckleThreshold.h"

namespace despeckle
{
namespace
{
/** Thresholding only shrinks, so in one transform the larger detail is the original's and the smaller is the denoised.
 * The levels past the fusion's make up its approximation. Taking the larger or the smaller of two approximations would
 * shift the brightness, so those rules take their mean, except at the last level, which means plain tissue. */
float
ShareOfOriginal(const Fusion & fusion, unsigned level)
{
  if (fusion.rule == FusionRule::None)
  {
    return 0;
  }
  if (level <= fusion.level)
  {
    return fusion.TakesLargerDetails() ? 1 : 0;
  }
  if (fusion.Approximation() == Fusion::Source::Original)
  {
    return 1;
  }
  return fusion.Approximation() == Fusion::Source::Denoised || fusion.level == 5 ? 0 : 0.5F;
}

/** Each block has its threshold and its fusion, as in the paper, but both are interpolated between the blocks' centres,
 * and the transform is undecimated. So there are no seams. */
class SeamlessBlockFusion final : public Algorithm
{
public:
  SeamlessBlockFusion(const BlockFusionOptions & options, Survey & survey)
    : m_Chooser(options, survey)
    , m_Hard(options.threshold == BlockThreshold::Hard)
    , m_Plan(PlanFor(options, survey))
    , m_Scales(m_Plan, survey)
  {}

  Index
  Halo() const override
  {
    return AlongAxes(
      std::max(m_Plan.Halo()[0], 3 * StepOf(m_Plan.levels) + BlockReach(m_Chooser.Block()[0]) + m_Chooser.Margin()),
      m_Plan.transform.Dimensions());
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Index &  block = m_Chooser.Block();
    const Pyramid  pyramid(m_Plan, pixels, result.box, workspace);
    const Box      chosen = BlocksAround(pyramid.ResultBox(m_Plan.levels).Shifted(CentreOf(m_Plan.levels)), block);
    const Fusion * fusions = m_Chooser.Choose(pixels, chosen, workspace);
    WaveletContext context(m_Plan, pyramid, workspace);
    pyramid.Reconstruct(pyramid.LowBand(), result, [&](unsigned level, const Bands & details) {
      // Blocks are laid over the coefficients' centres.
      const Index centre = CentreOf(level);
      const Box & box = pyramid.ResultBox(level);
      const Box   blocks = BlocksAround(box.Shifted(centre), block);
      const Plane perBlock = workspace.NewPlane(blocks);
      bool        anyOriginal = false;
      for (const auto [x, y, z] : Positions(blocks))
      {
        *perBlock.At(x, y, z) = ShareOfOriginal(fusions[chosen.Offset(x, y, z)], level);
        anyOriginal = anyOriginal || *perBlock.At(x, y, z) > 0;
      }
      const Plane shares = workspace.NewPlane(box);
      if (anyOriginal)
      {
        InterpolateBlocks(perBlock, block, shares.Moved(centre), workspace);
      }

      const Bands fused = m_Plan.transform.NewDetails(box, workspace);
      const Box   measured = blocks.Pixels(block).Shifted({ -centre[0], -centre[1], -centre[2] });
      const Plane deviations = workspace.NewPlane(measured);
      m_Scales.ForEachBand(pyramid, level, measured, workspace, [&](unsigned band, const Plane & scale) {
        Multiply(details[band], scale, deviations);
        SumBlocks(deviations.Moved(centre), blocks.Pixels(block), block, { {}, {}, perBlock, {} }, workspace);
        // A block with more in it than speckle gets a threshold that is lower, and a soft one more so.
        const auto perPixel = 1 / static_cast<float>(Box{ {}, block }.Count());
        for (const Index at : Positions(blocks))
        {
          const float variance = std::max(1.0F, *perBlock.At(at) * perPixel);
          *perBlock.At(at) = m_Hard ? std::sqrt(variance) : variance;
        }
        InterpolateBlocks(perBlock, block, fused[band].Moved(centre), workspace);
        context.Rescale(level, band, details[band], 0.3F, scale);
        Multiply(fused[band], scale, fused[band]);
        const float threshold = m_Hard ? 3 : 1.5F;
        ShrinkWithDeadZone(details[band], fused[band], threshold, m_Hard ? 0 : threshold, fused[band]);
        if (anyOriginal)
        {
          Mix(fused[band], details[band], shares, fused[band]);
        }
      });
      return fused;
    });
  }

private:
  /** From a pixel to the far side of the blocks that it is interpolated from. */
  static Coordinate
  BlockReach(Coordinate side)
  {
    return 3 * side / 2;
  }

  static PyramidPlan
  PlanFor(const BlockFusionOptions & options, Survey & survey)
  {
    PyramidPlan plan = ThresholdingPlan(survey, "haar", "", options.levels, LevelsForSpeckleSize(survey.Model()));
    // The fusion brings back the original's details, nulls and all.
    plan.fillsNulls = {};
    for (Coordinate & margin : plan.detailMargins)
    {
      margin = std::max(margin, BlockReach(options.blockSize));
    }
    return plan;
  }

  Index
  CentreOf(unsigned level) const
  {
    return AlongAxes(StepOf(level), m_Plan.transform.Dimensions());
  }

  FusionChooser m_Chooser;
  bool          m_Hard;
  PyramidPlan   m_Plan;
  BandScales    m_Scales;
};

class RuleLabels final : public Algorithm
{
public:
  RuleLabels(const BlockFusionOptions & options, Survey & survey)
    : m_Chooser(options, survey)
    , m_Dimensions(survey.Dimensions())
  {}

  Index
  Halo() const override
  {
    return AlongAxes(m_Chooser.Block()[0] - 1 + m_Chooser.Margin(), m_Dimensions);
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Plane    labels = workspace.NewPlane(result.box.Cells(m_Chooser.Block()));
    const Fusion * fusion = m_Chooser.Choose(pixels, labels.box, workspace);
    for (const Index block : Positions(labels.box))
    {
      *labels.At(block) = fusion->rule == FusionRule::None
                            ? 0
                            : static_cast<float>(10 * fusion->level + static_cast<unsigned>(fusion->rule));
      ++fusion;
    }
    RepeatBlocks(labels, m_Chooser.Block(), result);
  }

private:
  FusionChooser m_Chooser;
  unsigned      m_Dimensions;
};
} // namespace

Parameters
BlockFusionOptions::Describe()
{
  return {
    Parameter::OneOf("block_size", blockSize, { 8, 16, 32, 64 }, "pixels", "The side of a block."),
    { "threshold", threshold, { "soft", "hard" }, "Block soft (BST) or block hard (BHT) thresholding." },
    LevelsParameter(levels, "5 or 6 by the speckle size, and 3 or 4 in a volume; as published, 1"),
    { "fusion_rule",
      fusionRule,
      { "adaptive",
        "max-max",
        "min-max",
        "max-min",
        "min-min",
        "original-max",
        "original-min",
        "denoised-max",
        "denoised-min",
        "none" },
      "What is taken of the approximations, then of the details. adaptive chooses for each block; none skips the "
      "fusion." },
    { "fusion_level", fusionLevel, { 0, 5 }, "levels", "The depth of the fusion. 0 chooses for each block." },
  };
}

AlgorithmPointer
BlockFusionOptions::Prepare(Survey & survey) const
{
  if (survey.AsPublished())
  {
    return PreparePublishedBlockFusion(*this, survey);
  }
  return survey.Model().HasSpeckle() ? std::make_unique<SeamlessBlockFusion>(*this, survey) : nullptr;
}

AlgorithmPointer
BlockFusionOptions::PrepareRuleLabels(Survey & survey) const
{
  return survey.AsPublished() || survey.Model().HasSpeckle() ? std::make_unique<RuleLabels>(*this, survey) : nullptr;
}
} // namespace despeckle
