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

HWY_INLINE Floats
ToleranceAt(const float * picture, Coordinate stride, Floats least, float ofContrast, Floats most)
{
  const auto step = [&](Coordinate away) HWY_ATTR { return ZeroInGaps(hn::Abs(Read(picture + away) - Read(picture))); };
  const Floats contrast = hn::Max(hn::Max(step(-2), step(2)), hn::Max(step(-2 * stride), step(2 * stride)));
  return hn::Min(hn::MulAdd(All(ofContrast), contrast, least), most);
}

void
LimitByContrast(const Tolerance & tolerance, const Plane & own)
{
  for (const Index row : Rows(own.box))
  {
    const float * levels = own.At(row);
    const float * least = tolerance.least.At(row);
    float *       most = tolerance.most.At(row);
    for (Coordinate x = 0, width = own.box.Size(0); x < width; x += LaneCount())
    {
      Write(most + x, ToleranceAt(levels + x, own.rowStride, Read(least + x), tolerance.ofContrast, Read(most + x)));
    }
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
  const Coordinate       width = own.box.Size(0);
  const Plane            squares = NewBordered(own.box, 0, workspace);
  for (const Index row : Rows(own.box))
  {
    const float * levels = own.At(row);
    const float * others = moved.At(row);
    const float * least = tolerance.least.At(row);
    const float * most = tolerance.most.At(row);
    float *       results = squares.At(row);
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      const Floats limit =
        ToleranceAt(others + x, moved.rowStride, Read(least + x), tolerance.ofContrast, Read(most + x));
      const Floats difference = ZeroInGaps((Read(levels + x) - Read(others + x)) / limit);
      Write(results + x, difference * difference);
    }
  }
  SetBorder(squares, 0);
  const auto alongRow = [](const float * at) HWY_ATTR { return Read(at - 1) + Read(at + 1) + All(2) * Read(at); };
  Floats     sum = All(0);
  Floats     count = All(0);
  for (const Index row : Rows(own.box))
  {
    const float * levels = own.At(row);
    const float * others = moved.At(row);
    const float * at = squares.At(row);
    float *       results = weights.At(row);
    for (Coordinate x = 0; x < width; x += LaneCount(), at += LaneCount())
    {
      const Floats nearby =
        (alongRow(at - squares.rowStride) + alongRow(at + squares.rowStride) + All(2) * alongRow(at)) * All(1.0F / 16);
      const Floats room = hn::Max(All(1) - hn::Max(nearby, Read(at)), All(0));
      const auto   counts = hn::AndNot(hn::IsNaN(Read(levels + x) - Read(others + x)), LanesWithin(width - x));
      const Floats weight = hn::IfThenElseZero(counts, room * room);
      Write(results + x, weight);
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
    const float * levels = more.At(row);
    const float * bases = base ? base.At(row) : nullptr;
    const float * shares = weights.At(row);
    float *       totals = sums.weights.At(row);
    float *       values = sums.values.At(row);
    float *       squares = sums.squares ? sums.squares.At(row) : nullptr;
    for (Coordinate x = 0, width = more.box.Size(0); x < width; x += LaneCount())
    {
      const Floats found = Read(levels + x) - (bases != nullptr ? Read(bases + x) : All(0));
      const Floats weight = hn::IfThenZeroElse(hn::IsNaN(found), All(factor) * hn::Max(Read(shares + x), All(0)));
      const Floats value = ZeroInGaps(found);
      Write(totals + x, Read(totals + x) + weight);
      Write(values + x, hn::MulAdd(weight, value, Read(values + x)));
      if (squares != nullptr)
      {
        Write(squares + x, hn::MulAdd(weight * value, value, Read(squares + x)));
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
HWY_EXPORT(LimitByContrast);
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

void
Tolerance::LimitByContrastOf(const Plane & own) const
{
  HWY_DYNAMIC_DISPATCH(LimitByContrast)(*this, own);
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
