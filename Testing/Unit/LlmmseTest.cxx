#include "TestSupport.h"
#include "despeckleLlmmse.h"
#include "despeckleMeasuredNoise.h"

namespace despeckle::test
{
namespace
{
/** The default mode in double precision, on the picture and its mirror images as one period. */
class SlowLlmmse
{
public:
  using Values = std::vector<double>;

  SlowLlmmse(const GreyImage & picture, Wavelet wavelet, unsigned levels)
    : m_Period(Box::OfSize(2 * picture.size[0], 2 * picture.size[1]))
    , m_Wavelet(std::move(wavelet))
    , m_Levels(levels)
  {
    Survey survey = SurveyOf(picture);
    m_Curve = survey.Model().GetValues().greyCurve;
    m_Variances = AssumedNoise(survey, m_Wavelet, levels, 2, 1);
    std::array<Values, 4> evidence;
    m_Result = Filter(Make([&](Coordinate x, Coordinate y) {
                        return picture.At(Mirror(x, picture.size[0]), Mirror(y, picture.size[1]));
                      }),
                      1,
                      evidence);
  }

  double
  At(Coordinate x, Coordinate y) const
  {
    return At(m_Result, x, y);
  }

private:
  double
  At(const Values & values, Coordinate x, Coordinate y) const
  {
    return values[m_Period.Offset(
      (x + 8 * m_Period.Size(0)) % m_Period.Size(0), (y + 8 * m_Period.Size(1)) % m_Period.Size(1), 0)];
  }

  Values
  Make(const std::function<double(Coordinate, Coordinate)> & valueAt) const
  {
    Values values;
    for (const auto [x, y, z] : Positions(m_Period))
    {
      values.push_back(valueAt(x, y));
    }
    return values;
  }

  /** Analyses with a positive step, and synthesises with a negative one. */
  Values
  Correlate(const Values & values, unsigned band, Coordinate step) const
  {
    return Make([&](Coordinate x, Coordinate y) {
      double sum = 0;
      for (const auto [i, j, z] : Positions(Box::OfSize(m_Wavelet.Length(), m_Wavelet.Length())))
      {
        sum += static_cast<double>(m_Wavelet.Weights(IsHighPass(band, 0))[i]) *
               m_Wavelet.Weights(IsHighPass(band, 1))[j] *
               At(values, x + (m_Wavelet.First() + i) * step, y + (m_Wavelet.First() + j) * step);
      }
      return sum;
    });
  }

  Values
  Filter(const Values & values, unsigned level, std::array<Values, 4> & evidence) const
  {
    if (level > m_Levels)
    {
      return values;
    }
    const Coordinate step = StepOf(level);
    const Values     low = Correlate(values, 0, step);
    Values           result = Correlate(Filter(low, level + 1, evidence), 0, -step);
    for (unsigned band = 1; band < 4; ++band)
    {
      const Values details = Correlate(values, band, step);
      const auto   variance = [&](Coordinate x, Coordinate y) {
        return m_Variances[level - 1][band].values[0] * std::pow(RelativeDeviation(m_Curve, At(low, x, y)), 2);
      };
      const Values scaled = Make([&](Coordinate x, Coordinate y) {
        double ratio = level < m_Levels ? At(evidence[band], x - step, y - step) : 0;
        for (Coordinate k = 0; k < 9; ++k)
        {
          ratio += std::pow(At(details, x + (k % 3 - 1) * step, y + (k / 3 - 1) * step), 2) / 9 / variance(x, y);
        }
        return At(details, x, y) * std::max(1 - 1 / ratio, 0.0);
      });
      evidence[band] =
        Make([&](Coordinate x, Coordinate y) { return 0.5 * std::pow(At(scaled, x, y), 2) / variance(x, y); });
      const Values part = Correlate(scaled, band, -step);
      std::transform(result.begin(), result.end(), part.begin(), result.begin(), std::plus<>());
    }
    return result;
  }

  Box                                   m_Period;
  Wavelet                               m_Wavelet;
  unsigned                              m_Levels;
  GreyCurve                             m_Curve;
  std::vector<std::array<ZoneField, 8>> m_Variances;
  Values                                m_Result;
};

TEST(Llmmse, MatchesASlowReferenceOnEachTarget)
{
  // Small enough for one zone, and for a grey curve of one point.
  const GreyImage picture = PhantomScan(SmallScanner(83, 61)).speckled;
  for (const auto & [name, levels] : { std::pair("haar", 5U), { "db2", 3U }, { "sym4", 2U }, { "coif1", 2U } })
  {
    const SlowLlmmse    reference(picture, Wavelet(name), levels);
    const LlmmseOptions options{ name, levels };
    OnEachTarget([&] {
      GreyImage   result = Filtered(picture, options);
      const Plane plane{ result.levels.data(), result.Bounds(), result.size[0], 0 };
      EXPECT_LT(LargestError(plane, [&](Coordinate x, Coordinate y, Coordinate) { return reference.At(x, y); }), 0.01)
        << options.wavelet;
    });
  }
}
} // namespace
} // namespace despeckle::test
