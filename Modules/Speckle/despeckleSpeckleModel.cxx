#include "despeckleSpeckleModel.h"

#include "despeckleBandNoise.h"

#include <cmath>
#include <sstream>
#include <stdexcept>

namespace despeckle
{
namespace
{
void
Require(bool holds, const char * rule)
{
  if (!holds)
  {
    throw std::invalid_argument(rule);
  }
}

bool
Within(double value, double lowest, double highest)
{
  return value >= lowest && value <= highest;
}
} // namespace

SpeckleModel::SpeckleModel(Values values)
  : m_Values(std::move(values))
{
  constexpr double largest = 1e18;
  const Values &   own = m_Values;
  Require(Within(own.dimensions, 2, 3), "dimensions must be 2 or 3");
  Require(std::isfinite(own.typicalLevel), "the typical level must be finite");
  Require(Within(own.homogeneity, 0, 1), "homogeneity must be from 0 to 1");
  Require(Within(own.rawness.value_or(1), 0, 1), "rawness must be from 0 to 1");
  Require(!own.range || (*own.range)[0] <= (*own.range)[1], "the range must give the lowest level first");
  Require(own.levels <= 8, "there must be at most 8 levels");
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const bool used = axis < own.dimensions;
    Require(own.zones[axis] >= 1 && own.zones[axis] <= (used ? 64 : 1),
            "there must be 1 to 64 zones along each axis in use");
    Require(Within(own.speckleSize[axis], used && own.levels > 0 ? 0.1 : 0, 100),
            "the grain, which is the speckle size, must be from 0.1 to 100 pixels");
  }
  const std::size_t expected =
    static_cast<std::size_t>(Box{ {}, own.zones }.Count()) * own.levels * (BandCount(own.dimensions) - 1);
  Require(own.deviations.size() == expected, "each zone needs one deviation for each level and band");
  for (const float deviation : own.deviations)
  {
    Require(deviation > 0 && deviation <= largest, "deviations must be positive and finite");
  }
  Require(own.greyCurve.empty() == own.deviations.empty(), "deviations and a grey curve come together");
  for (std::size_t k = 0; k < own.greyCurve.size(); ++k)
  {
    Require(Within(own.greyCurve[k].level, -largest, largest), "grey levels must be finite");
    Require(k == 0 || own.greyCurve[k].level > own.greyCurve[k - 1].level, "grey levels must rise");
    Require(Within(own.greyCurve[k].relativeDeviation, 1e-6, 1e6), "the grey curve must stay between 1e-6 and 1e6");
  }
}

double
SpeckleModel::GetDeviation(double level) const
{
  if (!HasSpeckle())
  {
    return 0;
  }
  return std::sqrt(MeanOf(ApproximationVariance(*this, 0, { 1, 1, 1 }))) * RelativeDeviation(m_Values.greyCurve, level);
}

bool
SpeckleModel::operator==(const SpeckleModel & other) const
{
  std::ostringstream ownText;
  std::ostringstream otherText;
  Save(ownText);
  other.Save(otherText);
  return ownText.str() == otherText.str();
}

const char *
StateOfSpeckle(const SpeckleModel & model)
{
  if (model.GetRawness() >= SpeckleModel::RawFrom)
  {
    return "raw";
  }
  return model.GetRawness() > SpeckleModel::SmoothedFrom ? "smoothed" : "none";
}

std::ostream &
operator<<(std::ostream & stream, const SpeckleModel & model)
{
  if (!model.HasSpeckle())
  {
    return stream << "no speckle";
  }
  std::ostringstream text;
  text.precision(3);
  text << (model.IsLinear() ? "linear envelope" : "compressed") << ", deviation "
       << model.GetDeviation(model.GetTypicalLevel()) << " at level " << model.GetTypicalLevel() << ", grain "
       << model.GetGrain(0);
  for (unsigned axis = 1; axis < model.GetDimension(); ++axis)
  {
    text << " x " << model.GetGrain(axis);
  }
  text << " pixels, homogeneity " << model.GetHomogeneity() << ", rawness " << model.GetRawness();
  return stream << text.str();
}
} // namespace despeckle
