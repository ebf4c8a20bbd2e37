#include "despeckleTemporalFilter.h"

#include "despeckleBandNoise.h"
#include "despeckleBlocks.h"
#include "despeckleGappedPlanes.h"
#include "despeckleLinear.h"
#include "despeckleRamp.h"
#include "despeckleResample.h"
#include "despeckleSteps.h"
#include "despeckleTileLoader.h"

#include <utility>

namespace despeckle
{
namespace
{
/** 0 for a frame that repeats the other, even through a lossy codec, and 1 once a little of its speckle is new. */
float
Freshness(const Plane & removed, const Plane & other)
{
  double change = 0;
  double energy = 0;
  for (Coordinate y = 0; y < removed.box.Size(1); y += 2)
  {
    for (Coordinate x = 0, width = removed.box.Size(0); x < width; x += 2)
    {
      const double level = *removed.At(x, y, 0);
      if (const double difference = level - *other.At(x, y, 0); !std::isnan(difference))
      {
        change += difference * difference;
        energy += level * level;
      }
    }
  }
  return energy > 0 ? Ramp<float>(static_cast<float>(change / energy), 0.002F, 0.02F) : 1;
}

/** How far the slopes of two pictures have the same sign, from -1 to 1, with the steeper ones counting more. */
float
Likeness(const Plane & own, const Plane & moved)
{
  double alike = 0;
  double all = 0;
  for (Coordinate y = 0; y + 2 < own.box.Size(1); y += 4)
  {
    for (Coordinate x = 0; x + 2 < own.box.Size(0); x += 4)
    {
      for (const Index & next : { Index{ x + 2, y, 0 }, Index{ x, y + 2, 0 } })
      {
        const float product = OrZero((*own.At(next) - *own.At(x, y, 0)) * (*moved.At(next) - *moved.At(x, y, 0)));
        alike += std::copysign(std::sqrt(std::abs(product)), product);
        all += std::sqrt(std::abs(product));
      }
    }
  }
  return all > 0 ? static_cast<float>(alike / all) : 0;
}

/** Another frame moved onto one with these curvatures, by a displacement of half its size. It is bordered. */
Plane
Aligned(const Plane &                other,
        const Displacement &         coarse,
        const std::array<Plane, 2> & curvatures,
        Workspace &                  workspace)
{
  const Plane            moved = NewBordered(other.box, Gap, workspace);
  const Workspace::Scope scope(workspace);
  const Displacement     fine = Doubled(coarse, workspace);
  Warp(other, fine[0], fine[1], moved);
  UndoWarpBlur(fine, curvatures, moved);
  SetBorder(moved, Gap);
  return moved;
}

/** A change less its mean over a wide area, so that each frame keeps its own brightness when the gain is turned or
 * contrast arrives. */
Plane
WithoutDrift(const Plane & change, const Plane & tissue, Workspace & workspace)
{
  constexpr int halvings = 4;
  Plane         drift = Mapped(
    workspace, [](float value, float level) { return value + 0 * level; }, change, tissue);
  for (int k = 0; k < halvings; ++k)
  {
    drift = Halved(drift, workspace);
  }
  drift = Mapped(
    workspace, [](float value) { return OrZero(value); }, MeanAround(drift, 5, workspace));
  for (int k = 0; k < halvings; ++k)
  {
    drift = Doubled(drift, 1, workspace);
  }
  WeightedSum({ { &change, {}, 1 }, { &drift, {}, -1 } }, drift, workspace);
  return drift;
}

/** Leftover speckle differs by a fraction of the least, and a valve by more. A thin line is judged by the speckle of
 * the darker tissue beside it, which is what the other frames show there. */
Tolerance
ToleranceFor(const Plane & levels, const GreyTable & precisions, Workspace & workspace)
{
  const auto deviations = [&](float count, const Plane & grey) {
    const Plane precision = workspace.NewPlane(grey.box);
    LookUp(precisions, grey, precision);
    return Mapped(
      workspace, [=](float value) { return count / value; }, precision);
  };
  // A gap loses each comparison.
  const auto darkest = [](float level, auto... others) {
    ((level = std::min(level, others)), ...);
    return level;
  };
  const Plane     beside = Mapped(workspace,
                              darkest,
                              levels,
                              levels.Moved({ 2, 0, 0 }),
                              levels.Moved({ -2, 0, 0 }),
                              levels.Moved({ 0, 2, 0 }),
                              levels.Moved({ 0, -2, 0 }));
  const Tolerance tolerance{ deviations(0.65F, beside), 1, deviations(1.4F, levels) };
  tolerance.LimitByContrastOf(levels);
  return tolerance;
}

GreyTable
PrecisionsOf(const SpeckleModel & model)
{
  const GreyCurve & curve = model.GetValues().greyCurve;
  // Clipping hides the speckle of black, which must not steer the motion for that.
  const double least = model.IsLinear() ? 0 : model.GetDeviation(model.GetTypicalLevel()) / 4;
  const double unit = model.GetDeviation(curve[0].level) / curve[0].relativeDeviation;
  return { curve.front().level, curve.back().level, [&](double level) {
            return 1 / std::max(unit * RelativeDeviation(curve, level), least);
          } };
}
} // namespace

void
FilteredFrame::Make(const Masked &                             input,
                    const Box &                                image,
                    const std::function<void(const Plane &)> & filter,
                    const Team &                               team)
{
  m_InUse.reset();
  m_InUse = std::make_unique<Workspace::Scope>(*m_Memory);
  const Box filled = image.Cells(CoarsestMotionCell).Pixels(CoarsestMotionCell);
  m_Pixels = m_Memory->NewPlane(filled);
  team.ForEachBand(filled, [&](const Box & band, Workspace &) { Fill(m_Pixels.Part(band), Gap); });
  filter(m_Pixels.Part(image));

  Workspace &            scratch = team.Own();
  const Workspace::Scope scope(scratch);
  m_Halved = NewBordered(filled.Cells(Square), Gap, *m_Memory);
  const Plane rawCells = scratch.NewPlane(m_Halved.box.Cells(Square));
  team.ForEachBand(filled, [&](const Box & band, Workspace & workspace) {
    Halve(m_Pixels, m_Halved.Part(band.Cells(Square)));
    const Plane raw = Filled(band, Gap, workspace);
    const Box   inside = band.Intersection(image);
    if (!inside.Empty())
    {
      LoadWithGaps(input, image, raw.Part(inside));
      Fill(raw.Part(inside.WithAxisOf({ image.upper, filled.upper }, 0)), Gap);
    }
    const Plane halved = workspace.NewPlane(band.Cells(Square));
    Halve(raw, halved);
    Halve(halved, rawCells.Part(halved.box.Cells(Square)));
  });
  SetBorder(m_Halved, Gap);
  m_Scales = ScalesOf(m_Halved, *m_Memory);
  m_Removed = NewBordered(m_Scales[0].box, Gap, *m_Memory);
  const Plane removed = Mapped(scratch, std::minus<>(), rawCells, m_Scales[0]);
  Copy(MeanAround(removed, 1, scratch), m_Removed);
}

struct TemporalFilter::Sums
{
  /** Of the neighbours' levels less the frame's own, in cells of 2 pixels. */
  WeightedSums changes;
  WeightedSums removed;
};

TemporalFilter::TemporalFilter(const SpeckleModel & model)
  : m_Precisions(PrecisionsOf(model))
  , m_Scale(std::clamp(std::sqrt(model.GetGrain(0) * model.GetGrain(1)) / 3.5, 1.0, 3.0))
{}

/** Adds a frame's neighbours to its sums. One worker finds the motion to each in turn, and the others follow it. They
 * add in the neighbours' order, so the number of workers changes no bit. */
class TemporalFilter::Gathering
{
public:
  Gathering(const TemporalFilter & filter, const FilteredFrame & own, const Neighbours & neighbours)
    : m_Filter(filter)
    , m_Own(own)
  {
    for (std::size_t side = 0; side < neighbours.size(); ++side)
    {
      for (const FilteredFrame * frame : neighbours[side])
      {
        m_Others.push_back({ frame, side });
      }
    }
  }

  Sums
  Run(const Team & team)
  {
    team.ForEach(2 + m_Others.size(), [this](std::size_t item, Workspace & workspace) {
      try
      {
        item == 0 ? FindMotion(workspace) : (item == 1 ? Prepare(workspace) : Add(item - 2, workspace));
      }
      catch (...)
      {
        for (Steps * steps : { &m_Found, &m_Prepared, &m_Added })
        {
          steps->Fail();
        }
        throw;
      }
    });
    return m_Sums;
  }

private:
  struct Other
  {
    const FilteredFrame * frame;
    std::size_t           side;
    float                 freshness{};
    Displacement          displacement{};
  };

  void
  FindMotion(Workspace & workspace)
  {
    const OpticalFlow motion(m_Own.m_Scales, m_Filter.m_Precisions, std::lround(m_Filter.m_Scale), workspace);
    std::array        nearer{ Other{ &m_Own, 0 }, Other{ &m_Own, 1 } };
    for (Other & other : m_Others)
    {
      const Other & before = nearer[other.side];
      other.freshness = Freshness(other.frame->m_Removed, before.frame->m_Removed);
      other.displacement =
        other.freshness > 0 ? motion.Find(other.frame->m_Scales, before.displacement, workspace) : before.displacement;
      nearer[other.side] = other;
      m_Found.Add();
    }
  }

  void
  Prepare(Workspace & workspace)
  {
    const Plane & levels = m_Own.m_Halved;
    const Box &   coarse = m_Own.m_Removed.box;
    m_Sums = { { Filled(levels.box, 1, workspace), Filled(levels.box, 0, workspace) },
               { Filled(coarse, 0, workspace), Filled(coarse, 0, workspace), Filled(coarse, 0, workspace) } };
    m_Sums.removed.Add(m_Own.m_Removed, {}, Filled(coarse, 1, workspace), 1);
    m_Tolerance = ToleranceFor(levels, m_Filter.m_Precisions, workspace);
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      const auto second = [](float level, float next, float before) { return OrZero(next + before - 2 * level); };
      m_Curvatures[axis] =
        Mapped(workspace, second, levels, levels.Moved(AlongAxis(-1, axis)), levels.Moved(AlongAxis(1, axis)));
    }
    m_Prepared.Add();
  }

  void
  Add(std::size_t number, Workspace & workspace)
  {
    if (!m_Prepared.WaitFor(1) || !m_Found.WaitFor(number + 1))
    {
      return;
    }
    const auto & [other, side, freshness, displacement] = m_Others[number];
    if (freshness <= 0 || m_HasEnded[side])
    {
      m_Added.WaitFor(number);
      m_Added.Add();
      return;
    }
    const Workspace::Scope scope(workspace);
    const Plane &          levels = m_Own.m_Halved;
    const Displacement     coarse = Doubled(displacement, workspace);
    const Plane            moved = Aligned(other->m_Halved, coarse, m_Curvatures, workspace);
    const Plane            weights = workspace.NewPlane(moved.box);
    const auto agreed = Ramp<float>(WeighAgreement(levels, moved, m_Tolerance, weights, workspace), 0.78F, 0.9F);
    // Across a cut some places agree by chance. One scene either agrees nearly everywhere, or has the same shapes.
    const float share =
      freshness * (agreed < 1 ? std::max(agreed, Ramp<float>(Likeness(levels, moved), 0.63F, 0.73F)) : 1);
    // A valve that stands open, or clutter, stays where it is while the tissue around it moves.
    const Plane still = workspace.NewPlane(moved.box);
    WeighAgreement(levels, other->m_Halved, m_Tolerance, still, workspace);
    WeightedSum({ { &still, {}, 1 }, { &weights, {}, -0.3F } }, still, workspace);
    const Plane removed = workspace.NewPlane(m_Own.m_Removed.box);
    Warp(other->m_Removed, coarse[0], coarse[1], removed);
    const Plane coarseWeights = Halved(weights, workspace);
    if (!m_Added.WaitFor(number))
    {
      return;
    }
    m_HasEnded[side] = m_HasEnded[side] || share <= 0;
    if (!m_HasEnded[side])
    {
      m_Sums.changes.Add(moved, levels, weights, share);
      m_Sums.changes.Add(other->m_Halved, levels, still, share);
      m_Sums.removed.Add(removed, {}, coarseWeights, share);
    }
    m_Added.Add();
  }

  const TemporalFilter &           m_Filter;
  const FilteredFrame &            m_Own;
  std::vector<Other>               m_Others;
  Sums                             m_Sums;
  Tolerance                        m_Tolerance{};
  std::array<Plane, 2>             m_Curvatures;
  std::array<std::atomic<bool>, 2> m_HasEnded{};
  Steps                            m_Found;
  Steps                            m_Prepared;
  Steps                            m_Added;
};

/** A method fades faint detail, which one frame cannot tell from speckle. This gives back as much of it, in the shape
 * that the method left, as the mean of the raw frames bears out and as their speckle was new. */
class TemporalFilter::Confirmation
{
public:
  Confirmation(const TemporalFilter & filter, const WeightedSums & removed, Workspace & workspace)
    : m_Filter(filter)
    , m_Removed(MeanOf(removed.values, removed, workspace))
    , m_Lasting(Products(m_Removed, m_Removed, workspace))
    , m_Energy(Around(MeanOf(removed.squares, removed, workspace), workspace))
  {}

  Plane
  DetailOf(const Plane & averaged, Workspace & workspace) const
  {
    const Plane precision = workspace.NewPlane(averaged.box);
    LookUp(m_Filter.m_Precisions, averaged, precision);
    const Plane detail = Mapped(
      workspace,
      [](float level, float mean) { return OrZero(level - mean); },
      averaged,
      MeanAround(averaged, Radius(4), workspace));
    const auto gain = [](float agreed, float detailEnergy, float lasting, float energy, float scale) {
      constexpr float faintest = 0.03F;
      // Of speckle that is the same in every frame, the mean is as strong as each.
      const float renewed = energy > lasting ? 1 - lasting / energy : 0;
      return std::clamp(agreed / (detailEnergy + faintest * faintest / (scale * scale)), 0.0F, 1.0F) *
             std::min(1.5F * renewed, 1.0F);
    };
    const Plane gains = Mapped(workspace,
                               gain,
                               Products(m_Removed, detail, workspace),
                               Products(detail, detail, workspace),
                               m_Lasting,
                               m_Energy,
                               Halved(precision, workspace));
    Multiply(Doubled(gains, 1, workspace), detail, detail);
    return detail;
  }

private:
  static Plane
  MeanOf(const Plane & sum, const WeightedSums & sums, Workspace & workspace)
  {
    return Mapped(
      workspace, [](float value, float weight) { return OrZero(value / weight); }, sum, sums.weights);
  }

  Coordinate
  Radius(double cells) const
  {
    return std::lround(cells * m_Filter.m_Scale);
  }

  Plane
  Around(const Plane & values, Workspace & workspace) const
  {
    return Blurred(Halved(values, workspace), Radius(3), workspace);
  }

  Plane
  Products(const Plane & first, const Plane & second, Workspace & workspace) const
  {
    return Around(Mapped(workspace, std::multiplies<>(), first, second), workspace);
  }

  const TemporalFilter & m_Filter;
  Plane                  m_Removed;
  Plane                  m_Lasting;
  Plane                  m_Energy;
};

Plane
TemporalFilter::Run(const FilteredFrame & own, const Neighbours & neighbours, const Team & team) const
{
  if (neighbours[0].empty() && neighbours[1].empty())
  {
    return own.m_Pixels;
  }
  const Sums                  sums = Gathering(*this, own, neighbours).Run(team);
  Plane                       change;
  Plane                       detail;
  Plane                       blurred;
  std::optional<Confirmation> confirmation;
  team.Both(
    [&](Workspace & workspace) {
      change = WithoutDrift(
        Mapped(workspace, std::divides<>(), sums.changes.values, sums.changes.weights), own.m_Halved, workspace);
    },
    [&](Workspace & workspace) { confirmation.emplace(*this, sums.removed, workspace); });
  team.Both(
    [&](Workspace & workspace) {
      const Plane averaged = Halved(Mapped(workspace, std::plus<>(), own.m_Halved, change), workspace);
      detail = Doubled(confirmation.value().DetailOf(averaged, workspace), 1, workspace);
    },
    [&](Workspace & workspace) { blurred = Blurred(change, 1, workspace); });
  // Halving and doubling blur the change, and it is sharpened by as much.
  team.ForEachShare(change.box, [&](const Box & share, Workspace & workspace) {
    WeightedSum(
      { { &change, {}, 1.75F }, { &blurred, {}, -0.75F }, { &detail, {}, 1 } }, change.Part(share), workspace);
  });
  const Plane result = team.Own().NewPlane(own.m_Pixels.box);
  team.ForEachBand(result.box, [&](const Box & band, Workspace & scratch) {
    const Plane part = result.Part(band);
    Double(change, 1, part, scratch);
    WeightedSum({ { &own.m_Pixels, {}, 1 }, { &part, {}, 1 } }, part, scratch);
  });
  return result;
}
} // namespace despeckle
