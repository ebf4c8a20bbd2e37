#include "despeckleTransform.h"

#include "despeckleHaar.h"

namespace despeckle
{
namespace
{
constexpr Coordinate LongestWavelet = 30;

Index
Doubling(unsigned axis)
{
  Index factors{ 1, 1, 1 };
  factors[axis] = 2;
  return factors;
}

/** Every other row or slice: position n of the view is position 2 n + phase of the plane. */
Plane
Phase(const Plane & plane, unsigned axis, Coordinate phase)
{
  Plane view = plane;
  view.box.lower[axis] = CeilDivide(plane.box.lower[axis] - phase, 2);
  view.box.upper[axis] = CeilDivide(plane.box.upper[axis] - phase, 2);
  Index first = plane.box.lower;
  first[axis] = 2 * view.box.lower[axis] + phase;
  view.first = plane.At(first);
  (axis == 1 ? view.rowStride : view.sliceStride) *= 2;
  return view;
}

Box
BoxOf(const Bands & bands)
{
  return std::find_if(bands.begin(), bands.end(), [](const Plane & band) { return static_cast<bool>(band); })->box;
}

/** A slice at a time, so that the halves along z never leave the cache. */
void
AnalyzeHaarInDepth(const Plane & source, Coordinate step, const Bands & bands, Workspace & workspace)
{
  const Box box = BoxOf(bands);
  for (Coordinate z = box.lower[2]; z < box.upper[2]; ++z)
  {
    const Workspace::Scope scope(workspace);
    const Box              slice = box.WithAxisOf(BoxAt({ 0, 0, z }), 2);
    const Plane            half = workspace.NewPlane(slice.Grown({}, AlongAxes(step, 2)));
    for (unsigned high = 0; high < 2; ++high)
    {
      std::array<Plane, 4> parts;
      const auto * const   first = bands.data() + 4 * high;
      std::transform(
        first, first + 4, parts.begin(), [&](const Plane & band) { return band ? band.Part(slice) : band; });
      if (std::any_of(parts.begin(), parts.end(), [](const Plane & part) { return static_cast<bool>(part); }))
      {
        WeightedSum({ { &source, {}, 0.5F }, { &source, { 0, 0, step }, high == 0 ? 0.5F : -0.5F } }, half, workspace);
        AnalyzeHaar(half, step, parts.data());
      }
    }
  }
}

void
SynthesizeHaarInDepth(const Bands & bands, Coordinate step, const Plane & result, Workspace & workspace)
{
  for (Coordinate z = result.box.lower[2]; z < result.box.upper[2]; ++z)
  {
    const Workspace::Scope scope(workspace);
    const Box              slice = result.box.WithAxisOf(BoxAt({ 0, 0, z }), 2);
    std::array<Plane, 4>   joined;
    for (unsigned band = 0; band < 4; ++band)
    {
      std::array<Term, 8> terms{};
      for (Coordinate k = 0; k < 8; ++k)
      {
        terms[k] = { &bands[band + k / 4 * 4], { 0, 0, (1 - k % 4) * step }, SmoothHaarWeights[k] };
      }
      joined[band] = workspace.NewPlane(slice.Grown(AlongAxes(2 * step, 2), AlongAxes(step, 2)));
      WeightedSum(terms.data(), terms.size(), joined[band], workspace);
    }
    SynthesizeHaar(joined.data(), step, result.Part(slice), workspace);
  }
}
} // namespace

Box
Transform::SourceOf(const Box & coefficients, unsigned level) const
{
  const Coordinate before = -m_Wavelet.First();
  const Coordinate after = m_Wavelet.Length() - 1 - before;
  if (m_Decimated)
  {
    return coefficients.Pixels(CellOf(2, m_Dimensions)).Grown(AlongAxes(before, m_Dimensions));
  }
  return coefficients.Grown(AlongAxes(before * StepOf(level), m_Dimensions),
                            AlongAxes(after * StepOf(level), m_Dimensions));
}

Box
Transform::CoefficientsFor(const Box & result, unsigned level) const
{
  const Coordinate after = -m_Wavelet.First();
  const Coordinate before = m_Wavelet.Length() - 1 - after;
  if (m_Decimated)
  {
    return result.Cells(CellOf(2, m_Dimensions)).Grown(AlongAxes(before / 2, m_Dimensions));
  }
  const Coordinate longer = m_Smooth ? 1 : 0;
  return result.Grown(AlongAxes((before + longer) * StepOf(level), m_Dimensions),
                      AlongAxes((after + longer) * StepOf(level), m_Dimensions));
}

Bands
Transform::NewDetails(const Box & box, Workspace & workspace) const
{
  Bands bands;
  for (unsigned band = 1; band < BandCount(m_Dimensions); ++band)
  {
    bands[band] = workspace.NewPlane(box);
  }
  return bands;
}

void
Transform::Analyze(const Plane & source, unsigned level, const Bands & bands, Workspace & workspace) const
{
  if (IsUndecimatedHaar() && m_Dimensions == 2)
  {
    AnalyzeHaar(source, StepOf(level), bands.data());
  }
  else if (IsUndecimatedHaar() && m_Dimensions == 3)
  {
    AnalyzeHaarInDepth(source, StepOf(level), bands, workspace);
  }
  else
  {
    AnalyzeFrom(source.Part(SourceOf(BoxOf(bands), level)), m_Dimensions - 1, 0, level, bands, workspace);
  }
}

/** Splits along `axis` and then along those below it. `band` has the bits of the axes above. */
void
Transform::AnalyzeFrom(const Plane & source,
                       unsigned      axis,
                       unsigned      band,
                       unsigned      level,
                       const Bands & bands,
                       Workspace &   workspace) const
{
  if (axis == 0)
  {
    AnalyzeAxis(source, 0, level, { bands[band], bands[band + 1] }, workspace);
    return;
  }
  const Workspace::Scope scope(workspace);
  const Box              box = source.box.WithAxisOf(BoxOf(bands), axis);
  for (unsigned high = 0; high < 2; ++high)
  {
    const unsigned     firstBand = band | (high << axis);
    const auto * const begin = bands.begin() + firstBand;
    if (std::none_of(begin, begin + BandCount(axis), [](const Plane & plane) { return static_cast<bool>(plane); }))
    {
      continue;
    }
    const Workspace::Scope halfScope(workspace);
    std::array<Plane, 2>   halves;
    halves[high] = workspace.NewPlane(box);
    AnalyzeAxis(source, axis, level, halves, workspace);
    AnalyzeFrom(halves[high], axis - 1, firstBand, level, bands, workspace);
  }
}

void
Transform::AnalyzeAxis(const Plane &                source,
                       unsigned                     axis,
                       unsigned                     level,
                       const std::array<Plane, 2> & halves,
                       Workspace &                  workspace) const
{
  const Workspace::Scope scope(workspace);
  std::array<Plane, 2>   phases;
  if (m_Decimated && axis == 0)
  {
    const Box pairs = source.box.Cells(Doubling(0));
    phases = { workspace.NewPlane(pairs), workspace.NewPlane(pairs) };
    // The first pair may start one column before the source; no tap reads that column.
    const Plane padded = workspace.NewPlane(pairs.Pixels(Doubling(0)));
    Copy(source, padded.Part(source.box));
    SplitColumns(padded, phases[0], phases[1]);
  }
  else if (m_Decimated)
  {
    phases = { Phase(source, axis, 0), Phase(source, axis, 1) };
  }
  for (unsigned high = 0; high < 2; ++high)
  {
    if (!halves[high])
    {
      continue;
    }
    std::array<Term, LongestWavelet> terms{};
    for (Coordinate k = 0; k < m_Wavelet.Length(); ++k)
    {
      const Coordinate offset = m_Wavelet.First() + k;
      const float      weight = m_Wavelet.Weights(high != 0)[k];
      terms[k] = m_Decimated ? Term{ &phases[offset & 1], AlongAxis(FloorDivide(offset, 2), axis), weight }
                             : Term{ &source, AlongAxis(offset * StepOf(level), axis), weight };
    }
    WeightedSum(terms.data(), m_Wavelet.Length(), halves[high], workspace);
  }
}

void
Transform::Synthesize(const Bands & bands, unsigned level, const Plane & result, Workspace & workspace) const
{
  if (m_Smooth && m_Dimensions == 2)
  {
    SynthesizeHaar(bands.data(), StepOf(level), result, workspace);
  }
  else if (m_Smooth)
  {
    SynthesizeHaarInDepth(bands, StepOf(level), result, workspace);
  }
  else
  {
    SynthesizeFrom(bands, 0, 0, level, result, workspace);
  }
}

/** Joins along the axes above `axis`, and then along it. `band` has the bits of the axes below. */
void
Transform::SynthesizeFrom(const Bands & bands,
                          unsigned      axis,
                          unsigned      band,
                          unsigned      level,
                          const Plane & result,
                          Workspace &   workspace) const
{
  const Workspace::Scope scope(workspace);
  std::array<Plane, 2>   halves;
  for (unsigned high = 0; high < 2; ++high)
  {
    const unsigned half = band | (high << axis);
    if (axis == 2 || axis + 1 == m_Dimensions)
    {
      halves[high] = bands[half];
    }
    else
    {
      halves[high] = workspace.NewPlane(result.box.WithAxisOf(CoefficientsFor(result.box, level), axis));
      SynthesizeFrom(bands, axis + 1, half, level, halves[high], workspace);
    }
  }
  SynthesizeAxis(halves, axis, level, result, workspace);
}

void
Transform::SynthesizeAxis(const std::array<Plane, 2> & halves,
                          unsigned                     axis,
                          unsigned                     level,
                          const Plane &                result,
                          Workspace &                  workspace) const
{
  const auto sumInto = [&](const Plane & target, Coordinate phase) {
    std::array<Term, 2 * LongestWavelet> terms{};
    Coordinate                           count = 0;
    for (unsigned high = 0; high < 2; ++high)
    {
      for (Coordinate k = 0; k < m_Wavelet.Length(); ++k)
      {
        const Coordinate offset = phase - m_Wavelet.First() - k;
        const float      weight = m_Wavelet.Weights(high != 0)[k];
        if (!m_Decimated)
        {
          terms[count++] = { &halves[high], AlongAxis(offset * StepOf(level), axis), weight };
        }
        else if (offset % 2 == 0)
        {
          terms[count++] = { &halves[high], AlongAxis(offset / 2, axis), 2 * weight };
        }
      }
    }
    WeightedSum(terms.data(), count, target, workspace);
  };
  if (!m_Decimated)
  {
    sumInto(result, 0);
  }
  else if (axis > 0)
  {
    sumInto(Phase(result, axis, 0), 0);
    sumInto(Phase(result, axis, 1), 1);
  }
  else
  {
    const Workspace::Scope scope(workspace);
    const Box              pairs = result.box.Cells(Doubling(0));
    const Plane            even = workspace.NewPlane(pairs);
    const Plane            odd = workspace.NewPlane(pairs);
    sumInto(even, 0);
    sumInto(odd, 1);
    const Plane merged = workspace.NewPlane(pairs.Grown({}, AlongAxis(MaximumLanes, 0)).Pixels(Doubling(0)));
    MergeColumns(even, odd, merged);
    Copy(merged, result);
  }
}
} // namespace despeckle
