#include "despeckleBandScales.h"

namespace despeckle
{
BandScales::BandScales(const PyramidPlan & plan, Survey & survey)
  : m_Dimensions(survey.Dimensions())
{
  if (survey.AsPublished())
  {
    const unsigned diagonal = BandCount(m_Dimensions) - 1;
    m_WhiteDeviation =
      survey.NoiseScale() * Gather(plan, 1, diagonal, survey)[0][diagonal].Median() / MedianPerDeviation;
    // Rounding in the transform is no noise.
    const Survey::Range & range = survey.TissueRange();
    m_WhiteDeviation =
      m_WhiteDeviation > 1e-6 * std::max(std::abs(range.lowest), std::abs(range.highest)) ? m_WhiteDeviation : 0;
  }
  else
  {
    m_ByPosition = AssumedNoise(survey, plan.transform.GetWavelet(), plan.levels, 1, -0.5);
    m_ByGrey = TabulateGreyCurve(survey.Model(), -1);
  }
}

PerBand<Magnitudes>
BandScales::Gather(const PyramidPlan & plan, unsigned levels, unsigned firstBand, Survey & survey) const
{
  const PyramidPlan   bare{ plan.transform, levels };
  PerBand<Magnitudes> magnitudes(levels);
  survey.VisitTiles(bare.Halo(),
                    survey.AsPublished() ? Survey::Coverage::All : Survey::Coverage::Sample,
                    [&](const Survey::Tile & tile, Workspace & workspace) {
                      const Pyramid pyramid(bare, tile.pixels, tile.tissue.box, workspace);
                      for (unsigned level = 1; level <= levels; ++level)
                      {
                        const Workspace::Scope scope(workspace);
                        const Bands            details = pyramid.Details(level);
                        const Index            cell = CellOf(2 * StepOf(level), m_Dimensions);
                        const Box              cells = tile.tissue.box.Cells(cell);
                        const Coordinate       step = plan.transform.IsDecimated() ? 1 : cell[0];
                        ForEachBand(pyramid, level, details[1].box, workspace, [&](unsigned band, const Plane & scale) {
                          for (const Index row : Rows(band >= firstBand ? cells : Box()))
                          {
                            const Index   pixel = BoxAt(row).Pixels(cell).lower;
                            const Index   coefficient = plan.transform.IsDecimated() ? row : pixel;
                            const float * tissue = tile.tissue.At(pixel);
                            const float * values = details[band].At(coefficient);
                            const float * factors = scale.At(coefficient);
                            for (Coordinate x = 0; x < cells.Size(0); ++x)
                            {
                              if (!std::isnan(tissue[x * cell[0]]))
                              {
                                magnitudes[level - 1][band].Add(values[x * step] * factors[x * step]);
                              }
                            }
                          }
                        });
                      }
                    });
  return magnitudes;
}

PyramidPlan
ThresholdingPlan(Survey &            survey,
                 const std::string & wavelet,
                 const char *        automaticWavelet,
                 unsigned            levels,
                 unsigned            automaticLevels)
{
  const auto  sampling = survey.AsPublished() ? Transform::Sampling::Decimated : Transform::Sampling::Smooth;
  PyramidPlan plan{ Transform(Wavelet(wavelet == "auto" ? automaticWavelet : wavelet), survey.Dimensions(), sampling),
                    levels > 0 ? levels : automaticLevels };
  if (!survey.AsPublished())
  {
    plan.fillsNulls = NullsToFill(survey.Model());
    for (unsigned level = 1; level <= plan.levels; ++level)
    {
      plan.detailMargins[level] = StepOf(level);
    }
  }
  return plan;
}
} // namespace despeckle
