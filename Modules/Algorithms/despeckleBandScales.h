#ifndef despeckleBandScales_h
#define despeckleBandScales_h

#include "despeckleMagnitudes.h"
#include "despeckleMeasuredNoise.h"
#include "despeckleWaveletContext.h"

namespace despeckle
{
/** One value for each detail band, indexed [level - 1][band]. */
template <typename TValue>
using PerBand = std::vector<std::array<TValue, 8>>;

/** What the thresholding methods share: the factors that turn coefficients into deviations of the noise.
 *
 * By default they come from the speckle model. As published, one deviation serves all bands: that of the finest
 * diagonal band, from its median (Donoho and Johnstone, 1994). */
class BandScales
{
public:
  BandScales(const PyramidPlan & plan, Survey & survey);

  /** As published, in the scale of an orthonormal transform. It is 0 for an image with no noise in that band. */
  double
  WhiteDeviation() const
  {
    return m_WhiteDeviation;
  }

  /** The tissue's coefficients, as a decimated transform would sample them, in deviations of the noise. */
  PerBand<Magnitudes>
  Gather(const PyramidPlan & plan, Survey & survey) const
  {
    return Gather(plan, plan.levels, 1, survey);
  }

  /** Calls `use(band, scale)` for each detail band of a level, with its factors over the box. */
  template <typename TUse>
  void
  ForEachBand(const Pyramid & pyramid, unsigned level, const Box & box, Workspace & workspace, const TUse & use) const
  {
    const Workspace::Scope scope(workspace);
    const Plane            byGrey = workspace.NewPlane(box);
    const Plane            scale = m_ByGrey ? workspace.NewPlane(box) : byGrey;
    if (m_ByGrey)
    {
      LookUp(*m_ByGrey, pyramid.Approximation(level), byGrey);
    }
    else
    {
      Fill(scale, static_cast<float>(std::sqrt(OrthonormalGain(level, m_Dimensions)) / m_WhiteDeviation));
    }
    for (unsigned band = 1; band < BandCount(m_Dimensions); ++band)
    {
      if (m_ByGrey)
      {
        MultiplyByField(m_ByPosition[level - 1][band], byGrey, scale, workspace);
      }
      use(band, scale);
    }
  }

  /** Reconstructs a tile. `shrink(level, band, coefficients, scale)` changes the coefficients in place. By default
   * the scale heeds their WaveletContext. */
  template <typename TShrink>
  void
  Reconstruct(const PyramidPlan & plan,
              const Pyramid &     pyramid,
              const Plane &       lowBand,
              const Plane &       result,
              Workspace &         workspace,
              const TShrink &     shrink) const
  {
    std::optional<WaveletContext> context;
    if (m_ByGrey)
    {
      context.emplace(plan, pyramid, workspace);
    }
    pyramid.Reconstruct(lowBand, result, [&](unsigned level, const Bands & details) {
      const Box & box = pyramid.ResultBox(level);
      ForEachBand(pyramid, level, box, workspace, [&](unsigned band, const Plane & scale) {
        if (context)
        {
          context->Rescale(level, band, details[band], 0.5F, scale);
        }
        shrink(level, band, details[band].Part(box), scale);
      });
      return details;
    });
  }

private:
  PerBand<Magnitudes>
  Gather(const PyramidPlan & plan, unsigned levels, unsigned firstBand, Survey & survey) const;

  unsigned                 m_Dimensions;
  PerBand<ZoneField>       m_ByPosition;
  std::optional<GreyTable> m_ByGrey;
  double                   m_WhiteDeviation{ 1 };
};

/** Decimated as published, and the mean of all shifts by default. "auto" and 0 take the automatic values. */
PyramidPlan
ThresholdingPlan(Survey &            survey,
                 const std::string & wavelet,
                 const char *        automaticWavelet,
                 unsigned            levels,
                 unsigned            automaticLevels);

/** Donoho's universal threshold for so many coefficients, in deviations. */
inline double
UniversalThreshold(double count)
{
  return std::sqrt(2 * std::log(std::max(count, 1.0)));
}
} // namespace despeckle

#endif
