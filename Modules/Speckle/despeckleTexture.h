#ifndef despeckleTexture_h
#define despeckleTexture_h

#include <array>

namespace despeckle
{
/** What tells speckle from anatomy, and raw speckle from what a scanner has left of it, though all three can have the
 * same spectrum. */
struct Texture
{
  /** Of the most homogeneous tissue. */
  double skew;
  /** At the typical level. */
  double deviation;
  double level;
  /** From the lowest level in tissue to the highest. */
  double range;
  /** The logarithm of the ratio between the quartiles of all cells' fine variance. */
  double                spread;
  std::array<double, 3> speckleSize;

  double
  Contrast() const
  {
    return level > 0 ? deviation / level : 0;
  }
};

/** See SpeckleModel::GetHomogeneity(). */
double
HomogeneityOf(const Texture & texture);

/** See SpeckleModel::GetRawness(). */
double
RawnessOf(const Texture & texture);
} // namespace despeckle

#endif
