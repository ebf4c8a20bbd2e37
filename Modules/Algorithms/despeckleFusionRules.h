#ifndef despeckleFusionRules_h
#define despeckleFusionRules_h

#include "despeckleBlockFusion.h"

namespace despeckle
{
/** How one block of the original is fused with the same block of the thresholded image. */
struct Fusion
{
  enum class Source
  {
    Max,
    Min,
    Original,
    Denoised
  };

  FusionRule rule;
  unsigned   level;

  Source
  Approximation() const;
  bool
  TakesLargerDetails() const
  {
    return static_cast<int>(rule) <= 2 || rule == FusionRule::OriginalMax || rule == FusionRule::DenoisedMax;
  }
};

/** Chooses each block's fusion from how its gradient histograms differ from its neighbours' (equations 9 to 19). */
class FusionChooser
{
public:
  FusionChooser(const BlockFusionOptions & options, Survey & survey);

  const Index &
  Block() const
  {
    return m_Block;
  }

  /** What Choose() reads around its blocks, in pixels. */
  Coordinate
  Margin() const
  {
    return m_Block[0] + 1;
  }

  /** One for each block, packed as in the box. They live in the workspace. */
  const Fusion *
  Choose(const Plane & pixels, const Box & blocks, Workspace & workspace) const;

private:
  struct Histograms;

  Histograms
  Measure(const Plane & pixels, const Index & block) const;

  BlockFusionOptions m_Options;
  unsigned           m_Dimensions;
  Index              m_Block;
  float              m_BinsPerLevel;
};
} // namespace despeckle

#endif
