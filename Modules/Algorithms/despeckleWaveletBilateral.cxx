#include "despeckleWaveletBilateral.h"

#include "despeckleBandScales.h"
#include "despeckleBilateral.h"
#include "despeckleBlocks.h"
#include "despeckleThreshold.h"

namespace despeckle
{
namespace
{
class WaveletBilateral final : public Algorithm
{
public:
  WaveletBilateral(const WaveletBilateralOptions & options, PyramidPlan plan, Survey & survey)
    : m_Plan(std::move(plan))
    , m_Scales(m_Plan, survey)
    , m_Block(CellOf(survey.AsPublished() ? 1 : StepOf(m_Plan.levels), survey.Dimensions()))
  {
    if (options.bilateral != BilateralMode::Off)
    {
      m_Bilateral.emplace(BilateralSettings(options, survey));
      m_Plan.approximationMargin = (m_Bilateral->Halo() + 1) * m_Block[0] - 1;
    }
    survey.RequireWithinReach(m_Plan.Halo());
    if (m_Scales.WhiteDeviation() > 0)
    {
      ChooseLimits(survey);
    }
  }

  Index
  Halo() const override
  {
    return m_Plan.Halo();
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    const Pyramid pyramid(m_Plan, pixels, result.box, workspace);
    const Plane   low = SmoothLowBand(pyramid.LowBand(), pyramid.ResultBox(m_Plan.levels), workspace);
    m_Scales.Reconstruct(m_Plan,
                         pyramid,
                         low,
                         result,
                         workspace,
                         [&](unsigned level, unsigned band, const Plane & values, const Plane & scale) {
                           if (!m_Limits.empty())
                           {
                             const Limits & limits = m_Limits[level - 1][band];
                             ShrinkWithDeadZone(values, scale, limits.threshold, limits.shift, values);
                           }
                         });
  }

private:
  /** In deviations of the noise: equation 8's threshold, and the shift of equations 13 and 20. */
  struct Limits
  {
    float threshold;
    float shift;
  };

  void
  ChooseLimits(Survey & survey)
  {
    // With all shifts averaged, far lower thresholds than the universal one leave no specks.
    constexpr double          shiftAveragedThreshold = 3.2;
    constexpr double          largestDefaultShift = 0.3;
    const PerBand<Magnitudes> magnitudes = m_Scales.Gather(m_Plan, survey);
    m_Limits.resize(m_Plan.levels);
    for (unsigned level = 1; level <= m_Plan.levels; ++level)
    {
      const double count = survey.TissueRange().count / OrthonormalGain(level, survey.Dimensions());
      const double threshold =
        (survey.AsPublished() ? UniversalThreshold(count) : shiftAveragedThreshold) / std::log(level + 1);
      for (unsigned band = 1; band < BandCount(survey.Dimensions()); ++band)
      {
        const double shift = std::sqrt(2 / std::max(magnitudes[level - 1][band].MeanSquare() - 1, 1e-12));
        // A band that is nearly all speckle still holds the few sharp edges, which the full shift would erase.
        m_Limits[level - 1][band] = { static_cast<float>(threshold),
                                      static_cast<float>(survey.AsPublished() ? shift
                                                                              : std::min(shift, largestDefaultShift)) };
      }
    }
  }

  Bilateral::Settings
  BilateralSettings(const WaveletBilateralOptions & options, Survey & survey) const
  {
    const Survey::Range & range = survey.TissueRange();
    Bilateral::Settings   settings{ survey.Dimensions(), 2.5,           0.045 * (range.highest - range.lowest),
                                  range.lowest,        range.highest, options.bilateral == BilateralMode::Exact };
    if (!survey.AsPublished())
    {
      const SpeckleModel & model = survey.Model();
      const double lowBandDeviation = std::sqrt(MeanOf(ApproximationVariance(model, m_Plan.levels, { 1, 1, 1 })));
      settings.spaceDeviation = 1.5;
      settings.rangeDeviation =
        2 * lowBandDeviation * RelativeDeviation(model.GetValues().greyCurve, model.GetTypicalLevel());
    }
    settings.spaceDeviation = options.domainSigma > 0 ? std::max(options.domainSigma, 0.5) : settings.spaceDeviation;
    settings.rangeDeviation =
      survey.NoiseScale() *
      (options.rangeSigma > 0 ? options.rangeSigma * (range.highest - range.lowest) : settings.rangeDeviation);
    return settings;
  }

  /** The undecimated low band is so smooth that the means of its blocks can stand for it. Synthesis evens out their
   * steps. */
  Plane
  SmoothLowBand(const Plane & low, const Box & box, Workspace & workspace) const
  {
    if (!m_Bilateral)
    {
      return low;
    }
    const Plane            result = workspace.NewPlane(box);
    const Workspace::Scope scope(workspace);
    if (m_Block[0] == 1)
    {
      m_Bilateral->Apply(low, result, workspace);
      return result;
    }
    const Plane changes = workspace.NewPlane(box.Cells(m_Block));
    const Plane means =
      workspace.NewPlane(changes.box.Grown(AlongAxes(m_Bilateral->Halo(), m_Plan.transform.Dimensions())));
    SumBlocks(low, means.box.Pixels(m_Block), m_Block, { {}, means, {}, {} }, workspace);
    WeightedSum({ { &means, {}, 1 / static_cast<float>(Box{ {}, m_Block }.Count()) } }, means, workspace);
    m_Bilateral->Apply(means, changes, workspace);
    WeightedSum({ { &changes, {}, 1 }, { &means, {}, -1 } }, changes, workspace);
    RepeatBlocks(changes, m_Block, result);
    WeightedSum({ { &result, {}, 1 }, { &low, {}, 1 } }, result, workspace);
    return result;
  }

  PyramidPlan              m_Plan;
  BandScales               m_Scales;
  Index                    m_Block;
  PerBand<Limits>          m_Limits;
  std::optional<Bilateral> m_Bilateral;
};
} // namespace

Parameters
WaveletBilateralOptions::Describe()
{
  return {
    WaveletParameter(wavelet, "haar; as published, db2"),
    LevelsParameter(levels, "4 or 5 by the speckle size, and 2 or 3 in a volume; as published, 2"),
    { "bilateral", bilateral, { "grid", "exact", "off" }, "How the low band is filtered." },
    { "domain_sigma",
      domainSigma,
      { 0, 8 },
      "low-band samples",
      "The bilateral filter's deviation in space, at least 0.5. 0 is 1.5; as published, 2.5." },
    { "range_sigma",
      rangeSigma,
      { 0, 1 },
      "share of the range",
      "Its deviation in level. 0 is twice the low band's speckle; as published, 0.045." },
    LogarithmParameter(logarithm, "on for envelope data"),
  };
}

AlgorithmPointer
WaveletBilateralOptions::Prepare(Survey & survey) const
{
  if (!survey.Model().HasSpeckle() || survey.TissueRange().highest <= survey.TissueRange().lowest)
  {
    return nullptr;
  }
  const bool     published = survey.AsPublished();
  const unsigned automaticLevels = published ? 2 : LevelsForSpeckleSize(survey.Model()) - 1;
  const auto     prepare = [&](Survey & domain) -> AlgorithmPointer {
    return std::make_unique<WaveletBilateral>(
      *this, ThresholdingPlan(domain, wavelet, published ? "db2" : "haar", levels, automaticLevels), domain);
  };
  const bool inLogarithms =
    logarithm == LogarithmUse::Automatic ? survey.Model().IsLinear() : logarithm == LogarithmUse::On;
  return inLogarithms ? PrepareInLogarithms(survey, prepare) : prepare(survey);
}
} // namespace despeckle
