#include "despeckleWavelet.h"

#include <cmath>
#include <stdexcept>

namespace despeckle
{
namespace
{
struct ScalingFilter
{
  const char *        name;
  std::vector<double> weights;
};

const std::vector<ScalingFilter> &
ScalingFilters()
{
  static const std::vector<ScalingFilter> filters = {
#include "despeckleScalingFilters.inc"
  };
  return filters;
}
} // namespace

Wavelet::Wavelet(const std::string & name)
{
  const auto & filters = ScalingFilters();
  const auto   found =
    std::find_if(filters.begin(), filters.end(), [&](const auto & filter) { return name == filter.name; });
  if (found == filters.end())
  {
    throw std::invalid_argument("Wavelet is \"" + name +
                                "\", but must be haar, db2 to db10, sym2 to sym10 or coif1 to coif5");
  }
  for (const double weight : found->weights)
  {
    m_Low.push_back(static_cast<float>(weight / std::sqrt(2.0)));
  }
  m_High.assign(m_Low.rbegin(), m_Low.rend());
  for (std::size_t k = 1; k < m_High.size(); k += 2)
  {
    m_High[k] = -m_High[k];
  }
}

std::vector<std::string>
Wavelet::Names()
{
  std::vector<std::string> names;
  for (const ScalingFilter & filter : ScalingFilters())
  {
    names.emplace_back(filter.name);
  }
  return names;
}

Taps
Wavelet::Equivalent(unsigned level, bool high) const
{
  Taps result{ { 1.0F } };
  for (unsigned stage = 1; stage <= level; ++stage)
  {
    const std::vector<float> & weights = Weights(high && stage == level);
    std::vector<float>         longer(result.Count() + (Length() - 1) * StepOf(stage));
    for (Coordinate k = 0; k < Length(); ++k)
    {
      for (Coordinate n = 0; n < result.Count(); ++n)
      {
        longer[n + k * StepOf(stage)] += weights[k] * result.weights[n];
      }
    }
    result.weights = std::move(longer);
    result.first += First() * StepOf(stage);
  }
  return result;
}
} // namespace despeckle
