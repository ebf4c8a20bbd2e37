#include "despeckleNiqe.h"

#include "despeckleBlocks.h"
#include "despeckleGreyStatistics.h"
#include "despeckleKeywordLines.h"
#include "despeckleLinear.h"
#include "despecklePointwise.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr const char * Signature = "despeckle-niqe";
constexpr int          FormatVersion = 1;
constexpr Coordinate   WindowRadius = 3;

/** Each level less its local mean, over its local deviation and one 255th of the peak. */
Plane
Normalised(const Plane & levels, double peak, Workspace & workspace)
{
  Taps window{ {}, -WindowRadius };
  for (Coordinate k = -WindowRadius; k <= WindowRadius; ++k)
  {
    window.weights.push_back(std::exp(-static_cast<float>(k * k) * 18 / 49));
  }
  const float sum = std::accumulate(window.weights.begin(), window.weights.end(), 0.0F);
  for (float & weight : window.weights)
  {
    weight /= sum;
  }
  const Plane result = workspace.NewPlane(levels.box.Grown(AlongAxes(-WindowRadius, 2)));
  const Plane meanSquare = workspace.NewPlane(result.box);
  const Plane squares = workspace.NewPlane(levels.box);
  Multiply(levels, levels, squares);
  FilterSeparably(levels, window, 2, result, workspace);
  FilterSeparably(squares, window, 2, meanSquare, workspace);
  for (const Index at : Positions(result.box))
  {
    const double mean = *result.At(at);
    *result.At(at) = static_cast<float>((*levels.At(at) - mean) /
                                        (std::sqrt(std::abs(*meanSquare.At(at) - mean * mean)) + peak / 255));
  }
  return result;
}

/** The squared mean magnitude over the variance, for a generalised Gaussian of this shape. */
double
MomentRatio(double shape)
{
  return std::pow(std::tgamma(2 / shape), 2) / (std::tgamma(1 / shape) * std::tgamma(3 / shape));
}

double
ShapeFor(double ratio)
{
  std::array range{ 0.2, 10.0 };
  for (int step = 0; step < 24; ++step)
  {
    range[MomentRatio((range[0] + range[1]) / 2) < ratio ? 0 : 1] = (range[0] + range[1]) / 2;
  }
  return std::isnan(ratio) ? ratio : range[0];
}

/** Fits a generalised Gaussian to the values, and an asymmetric one to their products in each of four directions. */
void
AppendFeatures(const Plane & values, const Box & patch, std::vector<double> & features)
{
  for (const Index offset : { Index{}, Index{ 1, 0, 0 }, Index{ 0, 1, 0 }, Index{ 1, 1, 0 }, Index{ -1, 1, 0 } })
  {
    std::array<double, 2> squares{};
    std::array<double, 2> counts{};
    double                magnitudes = 0;
    for (const auto [x, y, z] : Positions(patch))
    {
      const double value = *values.At(x, y, z) * (offset == Index{} ? 1 : *values.At(x + offset[0], y + offset[1], z));
      squares[value < 0 ? 0 : 1] += value * value;
      counts[value < 0 ? 0 : 1] += 1;
      magnitudes += std::abs(value);
    }
    const double ratio = magnitudes * magnitudes / ((squares[0] + squares[1]) * static_cast<double>(patch.Count()));
    if (offset == Index{})
    {
      features.insert(features.end(),
                      { ShapeFor(ratio), (squares[0] + squares[1]) / static_cast<double>(patch.Count()) });
      continue;
    }
    const double left = std::sqrt(squares[0] / counts[0]);
    const double right = std::sqrt(squares[1] / counts[1]);
    const double skew = left / right;
    const double shape = ShapeFor(ratio * (std::pow(skew, 3) + 1) * (skew + 1) / std::pow(skew * skew + 1, 2));
    features.insert(features.end(),
                    { shape, (right - left) * std::sqrt(MomentRatio(shape)), left * left, right * right });
  }
}
} // namespace

void
NiqeModel::Add(const GreyImage & image, const GreyImage & mask, double peak)
{
  constexpr Index pair{ 2, 2, 1 };
  Workspace       workspace;
  for (const Index place : Positions(Box::OfSize(image.size[0] / PatchSide, image.size[1] / PatchSide, image.size[2])))
  {
    const Workspace::Scope scope(workspace);
    const Box              patch = BoxAt(place).Pixels({ PatchSide, PatchSide, 1 });
    Coordinate             admitted = 0;
    for (const Index at : Positions(patch))
    {
      admitted += Admits(mask, at) ? 1 : 0;
    }
    if (admitted < patch.Count())
    {
      continue;
    }
    const Plane halved = workspace.NewPlane(patch.Cells(pair).Grown(AlongAxes(WindowRadius + 1, 2)));
    const Plane levels = ReadMirrored(image, halved.box.Pixels(pair), workspace);
    SumBlocks(levels, levels.box, pair, { {}, halved, {}, {} }, workspace);
    std::vector<double> steps;
    AppendFeatures(Normalised(levels, peak, workspace), patch, steps);
    AppendFeatures(Normalised(halved, 4 * peak, workspace), patch.Cells(pair), steps);
    if (!std::isfinite(std::accumulate(steps.begin(), steps.end(), 0.0)))
    {
      continue;
    }
    const double share = 1 / static_cast<double>(++m_Count);
    std::transform(steps.begin(), steps.end(), m_Mean.begin(), steps.begin(), std::minus<>());
    for (std::size_t row = 0; row < FeatureCount; ++row)
    {
      m_Mean[row] += share * steps[row];
      for (std::size_t column = 0; column < FeatureCount; ++column)
      {
        m_Scatter[row][column] += (1 - share) * steps[row] * steps[column];
      }
    }
  }
}

double
NiqeModel::DistanceTo(const NiqeModel & other) const
{
  if (std::min(m_Count, other.m_Count) < 2)
  {
    return NAN;
  }
  // Cholesky's factor of the mean covariance whitens the difference. The ridge serves for few patches.
  constexpr double                   ridge = 1e-8;
  std::array<Features, FeatureCount> factor{};
  Features                           whitened{};
  const auto                         dot = [](const Features & a, const Features & b, std::size_t count) {
    return std::inner_product(a.data(), a.data() + count, b.data(), 0.0);
  };
  for (std::size_t row = 0; row < FeatureCount; ++row)
  {
    for (std::size_t column = 0; column <= row; ++column)
    {
      const double covariance = (m_Scatter[row][column] / static_cast<double>(m_Count - 1) +
                                 other.m_Scatter[row][column] / static_cast<double>(other.m_Count - 1)) /
                                2;
      const double rest = covariance - dot(factor[row], factor[column], column);
      factor[row][column] = column < row ? rest / factor[column][column] : std::sqrt(rest + ridge);
    }
    whitened[row] = (m_Mean[row] - other.m_Mean[row] - dot(factor[row], whitened, row)) / factor[row][row];
  }
  return std::sqrt(dot(whitened, whitened, FeatureCount));
}

void
NiqeModel::Save(std::ostream & stream) const
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(std::numeric_limits<double>::max_digits10);
  text << Signature << ' ' << FormatVersion << "\npatches " << m_Count;
  for (std::size_t row = 0; row < FeatureCount; ++row)
  {
    text << "\nfeature " << m_Mean[row];
    for (const double value : m_Scatter[row])
    {
      text << ' ' << value;
    }
  }
  stream << text.str() << "\nend\n";
}

NiqeModel
NiqeModel::Load(std::istream & stream)
{
  KeywordLines lines(stream);
  lines.ReadSignature(Signature, FormatVersion, "NIQE model");
  NiqeModel model;
  lines.Read("patches", model.m_Count);
  for (std::size_t row = 0; row < FeatureCount; ++row)
  {
    std::apply([&](auto &... scatter) { lines.Read("feature", model.m_Mean[row], scatter...); }, model.m_Scatter[row]);
  }
  lines.Read("end");
  return model;
}
} // namespace despeckle
