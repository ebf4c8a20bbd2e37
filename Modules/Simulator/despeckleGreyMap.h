#ifndef despeckleGreyMap_h
#define despeckleGreyMap_h

#include "despeckleScanner.h"

namespace despeckle
{
/** Turns an echo's power into the value shown, and its mean power into the mean value shown. */
class GreyMap
{
public:
  explicit GreyMap(const Scanner & scanner);

  double
  Shown(double power) const;

  /** Of speckle with the mean power `scattered`, to which a steady echo is added. */
  double
  MeanShown(double scattered, double steady) const;

private:
  bool                m_CompoundsPower;
  std::vector<double> m_Shown;
  std::vector<double> m_Mean;
  /** Amplitudes that stand for speckle of power 1, evenly spread over its distribution. */
  std::array<std::array<double, 2>, 34> m_Fadings{};
};
} // namespace despeckle

#endif
