// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleScore_h
#define despeckleScore_h

#include "despeckleNiqe.h"
#include <optional>

namespace despeckle
{
/** All but the result is optional. The images have one size. */
struct ScoreRequest
{
  GreyImage result;
  GreyImage reference{};
  /** What was filtered. */
  GreyImage input{};
  /** Only pixels where it is not 0 count. */
  GreyImage mask{};
  /** The range of the levels, for PSNR, SSIM and NIQE. 0 takes that of the reference, or else of the result. */
  double peak{};
  /** Gives SSIM a window in 3D. All else is measured within slices. */
  bool isVolume{};
  /** Plain tissue, in every slice. Without it, the most homogeneous blocks stand in. */
  std::optional<Box> background{};
  /** A lesion, whose contrast with the background is measured. */
  std::optional<Box>       target{};
  std::optional<NiqeModel> niqe{};
};

/** docs/measures.md defines each. NaN stands for one that the request does not allow. */
struct Scores
{
  double rmse{ NAN };
  double snr{ NAN };
  double psnr{ NAN };
  double ssim{ NAN };
  double beta{ NAN };
  double fom{ NAN };
  double ncc{ NAN };
  double iqi{ NAN };
  double edgeStrength{ NAN };
  double enl{ NAN };
  double edgeWidth{ NAN };
  double ssi{ NAN };
  double removedStructure{ NAN };
  double cnr{ NAN };
  double gcnr{ NAN };
  double niqe{ NAN };
};

/** Throws std::invalid_argument for images of different sizes, and for a region outside them. */
Despeckle_EXPORT Scores
Score(const ScoreRequest & request);

struct Measure
{
  const char * name;
  double Scores::*value;
  const char *    meaning;
};

Despeckle_EXPORT const std::vector<Measure> &
                       Measures();
} // namespace despeckle

#endif
