#include "despeckleKeptTexture.h"

#include "despeckleRamp.h"

#include <cmath>

namespace despeckle
{
namespace
{
constexpr KeptTexture::Shares Natural{ 0.15, 0.6 };
/** Of the clean look, where a scanner has smoothed. There a method cannot tell all of the mottle from anatomy, and
 * would leave it in one place and take it in the next. */
constexpr KeptTexture::Shares Smoothed{ 0.07, 0.68 };
/** The rawness under which all of that is kept, and the one under which more and more of the rest is. */
constexpr double FullySmoothed = 0.6;
constexpr double NearlyClean = 0.07;
/** Between these, all of the coarse part comes to be kept, so that only the finest grain goes. */
constexpr double CoarseKeptFrom = 0.25;
constexpr double CoarseKeptAt = 0.14;
/** The smoothing's deviation, in speckle sizes. */
constexpr double Smoothing = 0.5;
constexpr double LargestSpeckle = 16;
} // namespace

class KeptTexture::Blend final : public OutlinedAlgorithm
{
public:
  Blend(const Algorithm & method, const KeptTexture & kept)
    : m_Method(method)
    , m_Kept(kept)
  {}

  Index
  Halo() const override
  {
    return Box{ {}, m_Method.Halo() }.Shifted(m_Kept.m_Reach).upper;
  }

  Index
  LargestTile() const override
  {
    return m_Method.LargestTile();
  }

  void
  FilterWithin(const Outline & outline,
               const Plane &   pixels,
               const Plane &   result,
               Workspace &     workspace) const override
  {
    const Box   around = result.box.Grown(m_Kept.m_Reach);
    const Box   image = m_Kept.m_Dimensions == 3 ? m_Kept.m_Image : m_Kept.m_Image.WithAxisOf(around, 2);
    const Plane clean = workspace.NewPlane(around.Intersection(image));
    m_Method.FilterWithin(
      outline.Less(m_Kept.m_Reach), pixels.Part(clean.box.Grown(m_Method.Halo())), clean, workspace);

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
    const auto & taps = m_Kept.m_Smoothing;
    FilterSeparably(removed, { taps.data(), &taps[1], &taps[2] }, m_Kept.m_Dimensions, result, workspace);
    WeightedSum({ { &clean, {}, 1 }, { &removed, {}, m_Kept.m_WholeShare }, { &result, {}, m_Kept.m_SmoothedShare } },
                result,
                workspace);
  }

private:
  const Algorithm &   m_Method;
  const KeptTexture & m_Kept;
};

KeptTexture::Shares
KeptTexture::SharesFor(Look look, const SpeckleModel & model, double strength)
{
  const double rawness = model.GetRawness();
  const double left = Ramp(rawness, SpeckleModel::SmoothedFrom, NearlyClean);
  if (look == Look::Natural)
  {
    // What does not look like pure speckle may be the tissue's own texture, so less of it is taken.
    const double taken = left * (0.7 + 0.3 * model.GetHomogeneity());
    return { 1 - (1 - Natural.whole) * taken, Natural.smoothed * taken };
  }
  const double kept = Ramp(rawness, SpeckleModel::RawFrom, FullySmoothed) / std::pow(std::max(strength, 1.0), 2);
  const double coarse = Ramp(rawness, CoarseKeptFrom, CoarseKeptAt) * (1 - Smoothed.smoothed);
  return { 1 - (1 - kept * Smoothed.whole) * left, kept * (Smoothed.smoothed + coarse) * left };
}

KeptTexture::KeptTexture(Survey & survey, const Shares & shares)
  : m_Image(survey.Image())
  , m_Dimensions(survey.Dimensions())
  , m_WholeShare(static_cast<float>(shares.whole))
  , m_SmoothedShare(static_cast<float>(shares.smoothed))
{
  for (unsigned axis = 0; axis < m_Dimensions; ++axis)
  {
    m_Smoothing[axis] = Taps::Gaussian(Smoothing * std::min(survey.Model().GetGrain(axis), LargestSpeckle), 2.5);
    m_Reach[axis] = m_Smoothing[axis].Last();
  }
}

AlgorithmPointer
KeptTexture::Of(const Algorithm & method) const
{
  return std::make_unique<Blend>(method, *this);
}
} // namespace despeckle
