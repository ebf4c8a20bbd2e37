#include "despeckleComparisonSupport.h"

#include <stdexcept>

namespace despeckle
{
namespace
{
class FunctionAlgorithm final : public Algorithm
{
public:
  FunctionAlgorithm(const Index & halo, TileFunction filter)
    : m_Halo(halo)
    , m_Filter(std::move(filter))
  {}

  Index
  Halo() const override
  {
    return m_Halo;
  }

  Index
  LargestTile() const override
  {
    const Coordinate deep = std::clamp<Coordinate>(4 * m_Halo[2], 32, 128);
    return m_Halo[2] > 0
             ? Index{ 128, deep, deep }
             : Index{ std::max<Coordinate>(320, 6 * m_Halo[0]), std::max<Coordinate>(64, 6 * m_Halo[1]), 1 };
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    m_Filter(pixels, result, workspace);
  }

private:
  Index        m_Halo;
  TileFunction m_Filter;
};
} // namespace

AlgorithmPointer
MakeAlgorithm(const Index & halo, TileFunction filter)
{
  constexpr Coordinate deepest = 128;
  if (halo[2] > deepest)
  {
    throw std::invalid_argument("these settings reach " + std::to_string(halo[2]) +
                                " voxels, past a volume's limit of " + std::to_string(deepest) +
                                "; take fewer iterations or a smaller size");
  }
  return std::make_unique<FunctionAlgorithm>(halo, std::move(filter));
}

void
DecayBy(const Plane & exponents, const Plane & result)
{
  MapValues(
    result, [](float exponent) { return -std::min(30.0F, exponent); }, exponents);
  Exponential(result, 0, result);
}

bool
LacksSpeckle(Survey & survey, std::initializer_list<double> parameters)
{
  return std::min(parameters) <= 0 && !survey.Model().HasSpeckle();
}

double
SmoothingScale(Survey & survey)
{
  double speckleSize = 1;
  for (unsigned axis = 0; axis < survey.Dimensions(); ++axis)
  {
    speckleSize *= std::pow(survey.Model().GetGrain(axis), 1.0 / survey.Dimensions());
  }
  // A volume has more speckles within reach.
  return std::min(1 + 0.4 * speckleSize, 6.0) * survey.NoiseScale() * (survey.Dimensions() == 2 ? 1 : 0.6);
}

Coordinate
RadiusOr(unsigned given, Survey & survey, double multiple)
{
  return given > 0 ? given : std::max(std::lround(multiple * SmoothingScale(survey)), 1L);
}

double
TypicalDeviation(Survey & survey)
{
  return survey.NoiseScale() * survey.Model().GetDeviation(survey.Model().GetTypicalLevel());
}

Parameter
RadiusParameter(unsigned & radius)
{
  return { "radius", radius, { 0, 24 }, "pixels", "Half the side of the window. 0 goes by the speckle size." };
}

Parameter
ContrastParameter(double & contrast)
{
  return { "contrast",
           contrast,
           { 0, 10 },
           "",
           "The speckle's deviation over its mean, which is 1 over the root of the looks. 0 measures the speckle." };
}

PixelNoise::PixelNoise(Survey & survey, double contrast)
  : m_Contrast(static_cast<float>(contrast))
{
  if (contrast > 0)
  {
    return;
  }
  m_ByGrey = TabulateGreyCurve(survey.Model(), 2);
  m_ByPosition = ApproximationVariance(survey.Model(), 0, survey.Image().upper);
  for (float & value : m_ByPosition.values)
  {
    value *= static_cast<float>(survey.NoiseScale() * survey.NoiseScale());
  }
}

Plane
PixelNoise::VarianceAt(const Plane & mean, Workspace & workspace) const
{
  const Plane variance = workspace.NewPlane(mean.box);
  if (m_ByGrey)
  {
    LookUp(*m_ByGrey, mean, variance);
    MultiplyByField(m_ByPosition, variance, variance, workspace);
  }
  else
  {
    MapValues(
      variance, [contrast = m_Contrast](float level) { return contrast * level * contrast * level; }, mean);
  }
  return variance;
}

LocalMoments::LocalMoments(const Plane & pixels,
                           const Box &   box,
                           Coordinate    radius,
                           unsigned      dimensions,
                           Workspace &   workspace)
  : mean(workspace.NewPlane(box))
  , variance(workspace.NewPlane(box))
{
  const Workspace::Scope scope(workspace);
  const Taps             window = Taps::Mean(radius);
  const Plane            squares = workspace.NewPlane(box.Grown(AlongAxes(radius, dimensions)));
  Multiply(pixels, pixels, squares);
  FilterSeparably(pixels, window, dimensions, mean, workspace);
  FilterSeparably(squares, window, dimensions, variance, workspace);
  const auto count = static_cast<float>(std::pow(window.Count(), dimensions));
  MapValues(
    variance,
    [unbiased = count / (count - 1)](float square, float level) {
      return unbiased * std::max(0.0F, square - level * level);
    },
    variance,
    mean);
}
} // namespace despeckle
