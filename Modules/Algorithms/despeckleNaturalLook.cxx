#include "despeckleNaturalLook.h"

#include <cmath>

namespace despeckle
{
namespace
{
constexpr float WholeShare = 0.15F;
constexpr float SmoothedShare = 0.6F;
/** The smoothing's deviation, in speckle sizes. */
constexpr double Smoothing = 0.5;
constexpr double LargestSpeckle = 16;

/** What does not look like pure speckle may be the tissue's own texture, so less of it is taken. */
float
ShareTaken(const SpeckleModel & model)
{
  return static_cast<float>(0.7 + 0.3 * model.GetHomogeneity());
}
} // namespace

class NaturalLook::Blend final : public Algorithm
{
public:
  Blend(const Algorithm & method, const NaturalLook & look)
    : m_Method(method)
    , m_Look(look)
  {}

  Index
  Halo() const override
  {
    return Box{ {}, m_Method.Halo() }.Shifted(m_Look.m_Reach).upper;
  }

  Index
  LargestTile() const override
  {
    return m_Method.LargestTile();
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Box   around = result.box.Grown(m_Look.m_Reach);
    const Box   image = m_Look.m_Dimensions == 3 ? m_Look.m_Image : m_Look.m_Image.WithAxisOf(around, 2);
    const Plane clean = workspace.NewPlane(around.Intersection(image));
    m_Method.FilterTile(pixels.Part(clean.box.Grown(m_Method.Halo())), clean, workspace);

    const Plane removed = workspace.NewPlane(around);
    Fill(removed, 0);
    for (const Index row : Rows(clean.box))
    {
      std::transform(pixels.At(row),
                     pixels.At(row) + clean.box.Size(0),
                     clean.At(row),
                     removed.At(row),
                     [](float before, float after) { return std::isnan(after) ? 0 : before - after; });
    }
    const auto & taps = m_Look.m_Smoothing;
    FilterSeparably(removed, { taps.data(), &taps[1], &taps[2] }, m_Look.m_Dimensions, result, workspace);
    WeightedSum({ { &clean, {}, 1 }, { &removed, {}, m_Look.m_WholeShare }, { &result, {}, m_Look.m_SmoothedShare } },
                result,
                workspace);
  }

private:
  const Algorithm &   m_Method;
  const NaturalLook & m_Look;
};

NaturalLook::NaturalLook(Survey & survey)
  : m_Image(survey.Image())
  , m_Dimensions(survey.Dimensions())
  , m_WholeShare(1 - (1 - WholeShare) * ShareTaken(survey.Model()))
  , m_SmoothedShare(SmoothedShare * ShareTaken(survey.Model()))
{
  for (unsigned axis = 0; axis < m_Dimensions; ++axis)
  {
    m_Smoothing[axis] = Taps::Gaussian(Smoothing * std::min(survey.Model().GetGrain(axis), LargestSpeckle), 2.5);
    m_Reach[axis] = m_Smoothing[axis].Last();
  }
}

AlgorithmPointer
NaturalLook::Of(const Algorithm & method) const
{
  return std::make_unique<Blend>(method, *this);
}
} // namespace despeckle
