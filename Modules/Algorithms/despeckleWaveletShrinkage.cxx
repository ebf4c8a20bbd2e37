#include "despeckleWaveletShrinkage.h"

#include "despeckleBandScales.h"
#include "despeckleThreshold.h"

namespace despeckle
{
namespace
{
/** Equation 11's k, which widens the threshold, and n, the rate at which the gain falls below it. */
struct ExponentialShape
{
  double widening;
  double rate;
};

/** Table I, between its frequencies. Levels past the third take the third's values. */
ExponentialShape
ShapeFor(double megahertz, unsigned level)
{
  struct Row
  {
    double                          megahertz;
    std::array<ExponentialShape, 3> levels;
  };
  static constexpr std::array<Row, 5> table{ { { 4, { { { 3.2, 3 }, { 3.5, 2 }, { 2.5, 1 } } } },
                                               { 5, { { { 3.2, 3 }, { 3.0, 2 }, { 2.0, 1 } } } },
                                               { 6, { { { 3.2, 3 }, { 2.7, 2 }, { 2.0, 1 } } } },
                                               { 8, { { { 3.2, 3 }, { 2.5, 2 }, { 2.0, 0.5 } } } },
                                               { 10, { { { 3.2, 3 }, { 2.0, 2 }, { 1.5, 0.5 } } } } } };
  std::size_t                         above = 1;
  while (above + 1 < table.size() && table[above].megahertz < megahertz)
  {
    ++above;
  }
  const double share = std::clamp(
    (megahertz - table[above - 1].megahertz) / (table[above].megahertz - table[above - 1].megahertz), 0.0, 1.0);
  const ExponentialShape & low = table[above - 1].levels[std::min(level, 3U) - 1];
  const ExponentialShape & high = table[above].levels[std::min(level, 3U) - 1];
  return { low.widening + share * (high.widening - low.widening), low.rate + share * (high.rate - low.rate) };
}

/** The universal threshold removes every noisy coefficient of the image, and most of the anatomy with them. Averaging
 * shifts hides the few that slip through a lower one, so the default mode takes these, in deviations. */
double
ShiftAveragedThreshold(ShrinkOperator shrinkOperator)
{
  switch (shrinkOperator)
  {
    case ShrinkOperator::Hard:
      return 2.7;
    case ShrinkOperator::Soft:
      return 1.1;
    case ShrinkOperator::Polynomial:
      return 1.7;
    default:
      return 2.0;
  }
}

class WaveletShrinkage final : public Algorithm
{
public:
  WaveletShrinkage(const WaveletShrinkageOptions & options, PyramidPlan plan, BandScales scales, Survey & survey)
    : m_Operator(options.shrinkOperator)
    , m_Plan(std::move(plan))
    , m_Scales(std::move(scales))
    , m_Thresholds(m_Plan.levels)
  {
    constexpr double papersFrequency = 13;
    // The paper's n is per unit of the logarithm. The default mode takes that unit to be this many deviations.
    const double unitsPerDeviation = survey.AsPublished() ? m_Scales.WhiteDeviation() : 2.5;
    const double universal =
      survey.AsPublished() ? UniversalThreshold(survey.TissueRange().count) : ShiftAveragedThreshold(m_Operator);
    const bool                adaptive = options.thresholdRule != ThresholdRule::Universal;
    const PerBand<Magnitudes> magnitudes = adaptive ? m_Scales.Gather(m_Plan, survey) : PerBand<Magnitudes>();
    for (unsigned level = 1; level <= m_Plan.levels; ++level)
    {
      const ExponentialShape shape =
        ShapeFor(options.probeFrequency > 0 ? options.probeFrequency : papersFrequency, level);
      m_Rates[level] = static_cast<float>(shape.rate * unitsPerDeviation);
      for (unsigned band = 1; band < BandCount(survey.Dimensions()); ++band)
      {
        const double threshold =
          adaptive
            ? AdaptiveThreshold(options.thresholdRule, magnitudes[level - 1][band], survey.TissueRange().count, level)
            : universal * (m_Operator == ShrinkOperator::Exponential ? shape.widening : 1);
        m_Thresholds[level - 1][band] = static_cast<float>(threshold);
      }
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
    m_Scales.Reconstruct(m_Plan,
                         pyramid,
                         pyramid.LowBand(),
                         result,
                         workspace,
                         [&](unsigned level, unsigned band, const Plane & values, const Plane & scale) {
                           const float threshold = m_Thresholds[level - 1][band];
                           if (m_Operator == ShrinkOperator::Exponential)
                           {
                             ShrinkExponentially(values, scale, threshold, m_Rates[level], values);
                           }
                           else if (m_Operator == ShrinkOperator::Polynomial)
                           {
                             ShrinkByPolynomial(values, scale, threshold, values);
                           }
                           else
                           {
                             ShrinkWithDeadZone(
                               values, scale, threshold, m_Operator == ShrinkOperator::Soft ? threshold : 0, values);
                           }
                         });
  }

private:
  double
  AdaptiveThreshold(ThresholdRule rule, const Magnitudes & band, double pixels, unsigned level) const
  {
    constexpr double leastVariance = 1e-12;
    if (rule == ThresholdRule::Sure)
    {
      return band.SureThreshold(1, UniversalThreshold(pixels));
    }
    if (rule == ThresholdRule::Bayes)
    {
      return 1 / std::sqrt(std::max(band.MeanSquare() - 1, leastVariance));
    }
    const double length = pixels / OrthonormalGain(level, m_Plan.transform.Dimensions());
    return std::sqrt(std::log(std::max(length / m_Plan.levels, 1.0)) / std::max(band.MeanSquare(), leastVariance));
  }

  ShrinkOperator                    m_Operator;
  PyramidPlan                       m_Plan;
  BandScales                        m_Scales;
  PerBand<float>                    m_Thresholds;
  std::array<float, MostLevels + 1> m_Rates{};
};
} // namespace

Parameters
WaveletShrinkageOptions::Describe()
{
  return {
    WaveletParameter(wavelet, "haar; as published, sym7"),
    LevelsParameter(levels, "5 or 6 by the speckle size, and 3 or 4 in a volume; as published, 3"),
    { "threshold_rule",
      thresholdRule,
      { "universal", "sure", "bayes", "normal" },
      "VisuShrink, SureShrink, BayesShrink or NormalShrink." },
    { "shrink_operator",
      shrinkOperator,
      { "exponential", "hard", "soft", "polynomial" },
      "What happens to coefficients below and above the threshold." },
    { "probe_frequency",
      probeFrequency,
      { 0, 100 },
      "MHz",
      "Shapes the exponential operator. 0 takes it from the DICOM header, or else 13." },
    LogarithmParameter(logarithm, "on for envelope data; as published, always on"),
  };
}

AlgorithmPointer
WaveletShrinkageOptions::Prepare(Survey & survey) const
{
  const bool published = survey.AsPublished();
  if (!published && !survey.Model().HasSpeckle())
  {
    return nullptr;
  }
  const auto prepare = [&](Survey & domain) -> AlgorithmPointer {
    PyramidPlan plan = ThresholdingPlan(
      domain, wavelet, published ? "sym7" : "haar", levels, published ? 3 : LevelsForSpeckleSize(domain.Model()));
    BandScales scales(plan, domain);
    if (scales.WhiteDeviation() <= 0)
    {
      return nullptr;
    }
    return std::make_unique<WaveletShrinkage>(*this, std::move(plan), std::move(scales), domain);
  };
  const bool inLogarithms =
    logarithm == LogarithmUse::Automatic ? published || survey.Model().IsLinear() : logarithm == LogarithmUse::On;
  return inLogarithms ? PrepareInLogarithms(survey, prepare) : prepare(survey);
}
} // namespace despeckle
