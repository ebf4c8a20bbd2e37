#ifndef despeckleLinear_h
#define despeckleLinear_h

#include "despecklePlane.h"

#include <initializer_list>

namespace despeckle
{
/** `weight` times the pixel of `source` that lies `offset` away. */
struct Term
{
  const Plane * source;
  Index         offset;
  float         weight;
};

/** Every linear filter here is such a sum. The terms are added in order, so a pixel does not depend on its tile. */
void
WeightedSum(const Term * terms, Coordinate count, const Plane & result, Workspace & workspace);

inline void
WeightedSum(std::initializer_list<Term> terms, const Plane & result, Workspace & workspace)
{
  WeightedSum(terms.begin(), static_cast<Coordinate>(terms.size()), result, workspace);
}

/** A filter along one axis: result[n] = sum over k of weights[k] * source[n + first + k * step]. */
struct Taps
{
  std::vector<float> weights;
  Coordinate         first{};
  Coordinate         step{ 1 };

  Coordinate
  Count() const
  {
    return static_cast<Coordinate>(weights.size());
  }
  Coordinate
  Last() const
  {
    return first + (Count() - 1) * step;
  }

  /** The mean of 2 * radius + 1 samples. */
  static Taps
  Mean(Coordinate radius, Coordinate step = 1);

  /** Cut at so many deviations. */
  static Taps
  Gaussian(double deviation, double cut = 4);
};

void
FilterAxis(const Plane & source, const Taps & taps, unsigned axis, const Plane & result, Workspace & workspace);

/** Applies `taps[axis]` along each of the first axes. A picture's result may start where its source does. */
void
FilterSeparably(const Plane &                       source,
                const std::array<const Taps *, 3> & taps,
                unsigned                            dimensions,
                const Plane &                       result,
                Workspace &                         workspace);

inline void
FilterSeparably(const Plane & source,
                const Taps &  taps,
                unsigned      dimensions,
                const Plane & result,
                Workspace &   workspace)
{
  FilterSeparably(source, { &taps, &taps, &taps }, dimensions, result, workspace);
}

/** even[x] = source[2 x] and odd[x] = source[2 x + 1]. Both results have the same box. */
void
SplitColumns(const Plane & source, const Plane & even, const Plane & odd);

/** Undoes SplitColumns. The result starts on an even column and needs room for twice the vectors of `even`. */
void
MergeColumns(const Plane & even, const Plane & odd, const Plane & result);
} // namespace despeckle

#endif
