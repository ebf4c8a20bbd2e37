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
    m_Variances = AssumedNoise(survey, m_Wavelet, levels, 1.5, 1);
    std::array<Values, 4> evidence;
    Values                values = Make(
      [&](Coordinate x, Coordinate y) { return picture.At(Mirror(x, picture.size[0]), Mirror(y, picture.size[1])); });
    m_LowBand = values;
    for (unsigned level = 1; level <= levels; ++level)
    {
      m_LowBand = Correlate(m_LowBand, 0, StepOf(level));
    }
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      values = NullsToFill(survey.Model())[axis] ? Negated(Largest(Negated(Largest(values, axis)), axis)) : values;
    }
    m_Result = Filter(values, 1, evidence);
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

  Values
  Negated(const Values & values) const
  {
    return Make([&](Coordinate x, Coordinate y) { return -At(values, x, y); });
  }

  Values
  Largest(const Values & values, unsigned axis) const
  {
    const Index step = AlongAxis(1, axis);
    return Make([&](Coordinate x, Coordinate y) {
      return std::max({ At(values, x - step[0], y - step[1]), At(values, x, y), At(values, x + step[0], y + step[1]) });
    });
  }

  /** Analyses with a positive step, and synthesises with a negative one. */
  Values
  Correlate(const Values & values, unsigned band, Coordinate step) const
  {
    const bool smooth = step < 0 && m_Wavelet.Length() == 2;
    const auto weight = [&](unsigned axis, Coordinate k) -> double {
      constexpr std::array<std::array<double, 4>, 2> eighths{ { { 1, 3, 3, 1 }, { 1, 5, -5, -1 } } };
      return smooth ? eighths[IsHighPass(band, axis) ? 1 : 0][k] / 8 : m_Wavelet.Weights(IsHighPass(band, axis))[k];
    };
    const Coordinate length = smooth ? 4 : m_Wavelet.Length();
    const Coordinate first = smooth ? -1 : m_Wavelet.First();
    return Make([&](Coordinate x, Coordinate y) {
      double sum = 0;
      for (const auto [i, j, z] : Positions(Box::OfSize(length, length)))
      {
        sum += weight(0, i) * weight(1, j) * At(values, x + (first + i) * step, y + (first + j) * step);
      }
      return sum;
    });
  }

  Values
  Filter(const Values & values, unsigned level, std::array<Values, 4> & evidence) const
  {
    if (level > m_Levels)
    {
      return m_LowBand;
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
      const Values energy = Make([&](Coordinate x, Coordinate y) {
        double sum = 0;
        for (Coordinate k = 0; k < 9; ++k)
        {
          sum += std::pow(At(details, x + (k % 3 - 1) * step, y + (k / 3 - 1) * step), 2) / 9;
        }
        return sum;
      });
      const Values gain = Make([&](Coordinate x, Coordinate y) {
        const double parent = level < m_Levels ? At(evidence[band], x - step, y - step) : 0.25;
        return std::max(1 - 1 / (At(energy, x, y) / variance(x, y) + parent), 0.0);
      });
      const Values scaled = Make([&](Coordinate x, Coordinate y) { return At(details, x, y) * At(gain, x, y); });
      evidence[band] = Make([&](Coordinate x, Coordinate y) {
        return 0.8 * std::pow(At(gain, x, y), 2) * (std::pow(At(details, x, y), 2) + At(energy, x, y)) / 2 /
               variance(x, y);
      });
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
  Values                                m_LowBand;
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
