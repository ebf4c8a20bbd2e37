#include "despeckleLlmmse.h"

#include "despeckleHaarWiener.h"
#include "despeckleMeasuredNoise.h"
#include "despeckleWaveletContext.h"

#include <utility>

namespace despeckle
{
namespace
{
/** Neighbouring coefficients of a level repeat each other, so its window takes samples as far apart as its taps. */
Window
WindowOf(const PyramidPlan & plan, unsigned level)
{
  return { plan.detailMargins[level] / StepOf(level), StepOf(level), plan.transform.Dimensions() };
}

/** Equation 20, with the noise of the speckle model. */
class MeasuredLlmmse final : public OutlinedAlgorithm
{
public:
  MeasuredLlmmse(PyramidPlan plan, Survey & survey)
    : m_Plan(std::move(plan))
    , m_Precisions(AssumedNoise(survey, m_Plan.transform.GetWavelet(), m_Plan.levels, NoiseWeight(survey), -1))
    , m_GreyPrecision(TabulateGreyCurve(survey.Model(), -2))
    , m_Halo(m_Plan.Halo())
  {}

  Index
  Halo() const override
  {
    return m_Halo;
  }

  void
  FilterWithin(const Outline & outline,
               const Plane &   pixels,
               const Plane &   result,
               Workspace &     workspace) const override
  {
    const Transform & transform = m_Plan.transform;
    const Pyramid     pyramid(m_Plan, pixels, result.box, workspace);
    WaveletContext    context(m_Plan, pyramid, workspace);
    if (IsFused())
    {
      Plane low = pyramid.LowBand();
      for (unsigned level = m_Plan.levels; level > 0; --level)
      {
        // Each level replaces the low band that it has just read, and so stays in cache.
        const Plane finer =
          level > 1 ? low.Moved(AlongAxes(2 * StepOf(level), 2)).Part(pyramid.ResultBox(level - 1)) : result;
        const auto evidence = [&](unsigned band) { return context.EvidenceFor(level, band); };
        FilterHaarLevel({ StepOf(level),
                          pyramid.Approximation(level - 1),
                          std::exchange(low, finer),
                          &m_Precisions[level - 1][1],
                          &m_GreyPrecision,
                          pyramid.Approximation(level),
                          { evidence(1), evidence(2), evidence(3) } },
                        outline,
                        finer,
                        workspace);
      }
      // Stray values in the corners would cost the steps that follow.
      for (const Index row : Rows(result.box))
      {
        const auto [first, end] = outline.Columns(result.box, row[1]);
        std::copy_n(pixels.At(row), first, result.At(row));
        std::copy(pixels.At(row) + end, pixels.At(row) + result.box.Size(0), result.At(row) + end);
      }
      return;
    }
    pyramid.Reconstruct(pyramid.LowBand(), result, [&](unsigned level, const Bands & details) {
      const Box & box = pyramid.ResultBox(level);
      const Plane byGrey = workspace.NewPlane(box);
      LookUp(m_GreyPrecision, pyramid.Approximation(level), byGrey);

      const Window window = WindowOf(m_Plan, level);
      Bands        scaled;
      for (unsigned band = 1; band < BandCount(transform.Dimensions()); ++band)
      {
        // The result replaces what is no longer needed, and so stays in cache.
        scaled[band] = details[band].Moved(window.Margin()).Part(box);
        ApplyWienerGain({ details[band], &m_Precisions[level - 1][band], byGrey },
                        window,
                        context.EvidenceFor(level, band),
                        scaled[band],
                        workspace);
      }
      return scaled;
    });
  }

private:
  /** The default for pictures has a kernel of its own. */
  bool
  IsFused() const
  {
    return m_Plan.transform.Dimensions() == 2 && m_Plan.transform.GetWavelet().Length() == 2 &&
           WindowOf(m_Plan, 1).radius == 1;
  }

  /** A window of few samples often shows more than the true variance by chance. */
  static double
  NoiseWeight(const Survey & survey)
  {
    return survey.Dimensions() > 2 ? 2.1 : 1.5;
  }

  PyramidPlan                           m_Plan;
  std::vector<std::array<ZoneField, 8>> m_Precisions;
  GreyTable                             m_GreyPrecision;
  Index                                 m_Halo;
};

/** Equations 19 and 20. */
class PublishedLlmmse final : public Algorithm
{
public:
  PublishedLlmmse(PyramidPlan plan, bool multiplicative, double sigmaU)
    : m_Plan(std::move(plan))
    , m_Multiplicative(multiplicative)
    , m_PixelMean(Taps::Mean(m_Plan.detailMargins[1]))
  {
    const double variance = sigmaU * sigmaU;
    m_Precision.values = { static_cast<float>(
      std::min(multiplicative ? (1 + variance) / variance : 1 / variance, 1e30)) };
    for (unsigned level = 1; level <= m_Plan.levels; ++level)
    {
      for (unsigned high = 0; high < 2; ++high)
      {
        Taps & taps = m_SquaredFilters[level][high] = m_Plan.transform.GetWavelet().Equivalent(level, high != 0);
        for (float & weight : taps.weights)
        {
          weight *= weight;
        }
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
    const unsigned dimensions = m_Plan.transform.Dimensions();
    const Plane    moment = workspace.NewPlane(pixels.box.Grown(AlongAxes(m_PixelMean.first, dimensions)));
    {
      const Workspace::Scope scope(workspace);
      const Plane            powers = m_Multiplicative ? workspace.NewPlane(pixels.box) : pixels;
      if (m_Multiplicative)
      {
        Multiply(pixels, pixels, powers);
      }
      FilterSeparably(powers, m_PixelMean, dimensions, moment, workspace);
    }
    const Pyramid pyramid(m_Plan, pixels, result.box, workspace);
    pyramid.Reconstruct(pyramid.LowBand(), result, [&](unsigned level, const Bands & details) {
      const Bands scaled = m_Plan.transform.NewDetails(pyramid.ResultBox(level), workspace);
      const Plane noise = workspace.NewPlane(pyramid.ResultBox(level));
      for (unsigned band = 1; band < BandCount(dimensions); ++band)
      {
        const auto along = [&](unsigned axis) { return &m_SquaredFilters[level][IsHighPass(band, axis) ? 1 : 0]; };
        FilterSeparably(moment, { along(0), along(1), along(2) }, dimensions, noise, workspace);
        Reciprocal(noise, noise);
        ApplyWienerGain({ details[band], &m_Precision, noise }, WindowOf(m_Plan, level), {}, scaled[band], workspace);
      }
      return scaled;
    });
  }

private:
  PyramidPlan                                     m_Plan;
  bool                                            m_Multiplicative;
  Taps                                            m_PixelMean;
  ZoneField                                       m_Precision;
  std::array<std::array<Taps, 2>, MostLevels + 1> m_SquaredFilters;
};

PyramidPlan
PlanFor(const LlmmseOptions & options, const Survey & survey, unsigned automaticLevels, unsigned automaticRadius)
{
  const auto  sampling = survey.AsPublished() ? Transform::Sampling::Undecimated : Transform::Sampling::Smooth;
  PyramidPlan plan{ Transform(
                      Wavelet(options.wavelet == "auto" ? "haar" : options.wavelet), survey.Dimensions(), sampling),
                    options.levels > 0 ? options.levels : automaticLevels };
  for (unsigned level = 1; level <= plan.levels; ++level)
  {
    plan.detailMargins[level] = (options.windowRadius > 0 ? options.windowRadius : automaticRadius) * StepOf(level);
  }
  return plan;
}

AlgorithmPointer
PreparePublished(const LlmmseOptions & options, Survey & survey)
{
  bool   multiplicative = options.gamma == NoiseExponent::One;
  double sigmaU = options.sigmaU;
  if (options.gamma == NoiseExponent::Fitted || sigmaU <= 0)
  {
    const SpeckleModel & model = survey.Model();
    const double         level = model.GetTypicalLevel();
    if (!model.HasSpeckle() || level <= 0)
    {
      return nullptr;
    }
    if (options.gamma == NoiseExponent::Fitted)
    {
      multiplicative = FitPowerLaw(model.GetValues().greyCurve, model.IsLinear() ? 1 : 0.5).exponent > 0.75;
    }
    if (sigmaU <= 0)
    {
      sigmaU = model.GetDeviation(level) / (multiplicative ? level : std::sqrt(level));
    }
  }
  return std::make_unique<PublishedLlmmse>(
    PlanFor(options, survey, survey.Dimensions() == 2 ? 4 : 3, 2), multiplicative, sigmaU * survey.NoiseScale());
}
} // namespace

Parameters
LlmmseOptions::Describe()
{
  return {
    WaveletParameter(wavelet, "haar"),
    LevelsParameter(levels, "5 or 6 by the speckle size, and 3 or 4 in a volume; as published 4, and 3 in a volume"),
    { "window_radius",
      windowRadius,
      { 0, 8 },
      "samples",
      "Half the side of the window for local statistics. 0 is 1; as published, 2." },
    { "gamma", gamma, { "fitted", "0.5", "1" }, "As published: the exponent in g = f + f^gamma u." },
    { "sigma_u",
      sigmaU,
      { 0, 1e6 },
      "levels^(1 - gamma)",
      "As published: the deviation of u. 0 fits it to the image." },
  };
}

AlgorithmPointer
LlmmseOptions::Prepare(Survey & survey) const
{
  if (survey.AsPublished())
  {
    return PreparePublished(*this, survey);
  }
  if (!survey.Model().HasSpeckle())
  {
    return nullptr;
  }
  PyramidPlan plan = PlanFor(*this, survey, LevelsForSpeckleSize(survey.Model()), 1);
  plan.fillsNulls = NullsToFill(survey.Model());
  return std::make_unique<MeasuredLlmmse>(std::move(plan), survey);
}
} // namespace despeckle
