#ifndef despeckleBilateral_h
#define despeckleBilateral_h

#include "despeckleLinear.h"

namespace despeckle
{
/** The bilateral filter of Tomasi and Manduchi, exact or on the grid of Paris and Durand. */
class Bilateral
{
public:
  struct Settings
  {
    unsigned dimensions;
    /** In pixels. */
    double spaceDeviation;
    /** In levels. The grid raises it to a 64th of the range, which bounds its memory. */
    double rangeDeviation;
    double lowestLevel;
    double highestLevel;
    bool   exact;
  };

  explicit Bilateral(const Settings & settings);

  Coordinate
  Halo() const;

  void
  Apply(const Plane & source, const Plane & result, Workspace & workspace) const;

private:
  void
  ApplyOnGrid(const Plane & source, const Plane & result, Workspace & workspace) const;

  Settings   m_Settings;
  Coordinate m_Radius;
  Coordinate m_CellSide;
  Taps       m_SpaceBlur;
  Taps       m_RangeBlur;
};

/** Weighs the square or cube of this radius around each pixel. */
void
ApplyExactBilateral(const Plane &               source,
                    const Bilateral::Settings & settings,
                    Coordinate                  radius,
                    const Plane &               result);
} // namespace despeckle

#endif
