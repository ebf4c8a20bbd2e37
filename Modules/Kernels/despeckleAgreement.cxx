#include "despeckleAgreement.h"

#include "despeckleResample.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleAgreement.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
HWY_INLINE Floats
ZeroInGaps(Floats values)
{
  return hn::IfThenZeroElse(hn::IsNaN(values), values);
}

void
FindPulls(const Plane &                own,
          const Plane &                moved,
          const Plane &                precision,
          const std::array<Plane, 2> & slopes,
          const std::array<Plane, 2> & displacement,
          float                        stiffness,
          const std::array<Plane, 2> & pulls)
{
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    const auto pull =
      [=](Floats level, Floats other, Floats scale, Floats slope, Floats step, Floats crossSlope, Floats crossStep)
        HWY_ATTR {
          const Floats error =
            hn::MulAdd(slope, step, hn::MulAdd(crossSlope, crossStep, ZeroInGaps((level - other) * scale)));
          return hn::MulAdd(slope, error, All(stiffness) * step);
        };
    MapPixels(pulls[axis],
              pull,
              own,
              moved,
              precision,
              slopes[axis],
              displacement[axis],
              slopes[1 - axis],
              displacement[1 - axis]);
  }
}

float
WeighAgreement(const Plane &     own,
               const Plane &     moved,
               const Tolerance & tolerance,
               const Plane &     weights,
               Workspace &       workspace)
{
  const Workspace::Scope scope(workspace);
  const Plane            squares = NewBordered(own.box, 0, workspace);
  const auto             contrastAt = [](const float * at, Coordinate stride) HWY_ATTR {
    const auto step = [&](Coordinate away) HWY_ATTR { return ZeroInGaps(hn::Abs(Read(at + away) - Read(at))); };
    return hn::Max(hn::Max(step(-2), step(2)), hn::Max(step(-2 * stride), step(2 * stride)));
  };
  for (const Index row : Rows(own.box))
  {
    for (Coordinate x = 0, width = own.box.Size(0); x < width; x += LaneCount())
    {
      const Floats shared =
        hn::Min(contrastAt(own.At(row) + x, own.rowStride), contrastAt(moved.At(row) + x, moved.rowStride));
      const Floats limit = hn::Min(hn::MulAdd(All(tolerance.ofContrast), shared, Read(tolerance.least.At(row) + x)),
                                   Read(tolerance.most.At(row) + x));
      const Floats difference = ZeroInGaps((Read(own.At(row) + x) - Read(moved.At(row) + x)) / limit);
      Write(squares.At(row) + x, difference * difference);
    }
  }
  SetBorder(squares, 0);
  const auto alongRow = [](const float * at) HWY_ATTR { return Read(at - 1) + Read(at + 1) + All(2) * Read(at); };
  Floats     sum = All(0);
  Floats     count = All(0);
  for (const Index row : Rows(own.box))
  {
    for (Coordinate x = 0, width = own.box.Size(0); x < width; x += LaneCount())
    {
      const float * at = squares.At(row) + x;
      const Floats  nearby =
        (alongRow(at - squares.rowStride) + alongRow(at + squares.rowStride) + All(2) * alongRow(at)) * All(1.0F / 16);
      const Floats room = hn::Max(All(1) - hn::Max(nearby, Read(at)), All(0));
      const auto   counts =
        hn::AndNot(hn::IsNaN(Read(own.At(row) + x) - Read(moved.At(row) + x)),
                   hn::FirstN(FloatTag(), static_cast<std::size_t>(std::min(width - x, LaneCount()))));
      const Floats weight = hn::IfThenElseZero(counts, room * room);
      Write(weights.At(row) + x, weight);
      sum = sum + weight;
      count = count + hn::IfThenElseZero(counts, All(1));
    }
  }
  return hn::GetLane(hn::SumOfLanes(FloatTag(), sum)) / std::max(hn::GetLane(hn::SumOfLanes(FloatTag(), count)), 1.0F);
}

void
AddToSums(const WeightedSums & sums, const Plane & more, const Plane & base, const Plane & weights, float factor)
{
  for (const Index row : Rows(more.box))
  {
    for (Coordinate x = 0, width = more.box.Size(0); x < width; x += LaneCount())
    {
      const Floats found = Read(more.At(row) + x) - (base ? Read(base.At(row) + x) : All(0));
      const Floats weight =
        hn::IfThenZeroElse(hn::IsNaN(found), All(factor) * hn::Max(Read(weights.At(row) + x), All(0)));
      const Floats value = ZeroInGaps(found);
      Write(sums.weights.At(row) + x, Read(sums.weights.At(row) + x) + weight);
      Write(sums.values.At(row) + x, hn::MulAdd(weight, value, Read(sums.values.At(row) + x)));
      if (sums.squares)
      {
        Write(sums.squares.At(row) + x, hn::MulAdd(weight * value, value, Read(sums.squares.At(row) + x)));
      }
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(FindPulls);
HWY_EXPORT(WeighAgreement);
HWY_EXPORT(AddToSums);

void
FindPulls(const Plane &                own,
          const Plane &                moved,
          const Plane &                precision,
          const std::array<Plane, 2> & slopes,
          const std::array<Plane, 2> & displacement,
          float                        stiffness,
          const std::array<Plane, 2> & pulls)
{
  HWY_DYNAMIC_DISPATCH(FindPulls)(own, moved, precision, slopes, displacement, stiffness, pulls);
}

float
WeighAgreement(const Plane &     own,
               const Plane &     moved,
               const Tolerance & tolerance,
               const Plane &     weights,
               Workspace &       workspace)
{
  return HWY_DYNAMIC_DISPATCH(WeighAgreement)(own, moved, tolerance, weights, workspace);
}

void
WeightedSums::Add(const Plane & more, const Plane & base, const Plane & ownWeights, float factor) const
{
  HWY_DYNAMIC_DISPATCH(AddToSums)(*this, more, base, ownWeights, factor);
}
} // namespace despeckle
#endif
