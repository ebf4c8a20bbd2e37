#ifndef despeckleQuantile_h
#define despeckleQuantile_h

#include <algorithm>
#include <cmath>
#include <vector>

namespace despeckle
{
/** The value nearest to that share of the way through the sorted values. There must be at least one. */
template <typename TValue>
TValue
Quantile(std::vector<TValue> values, double share)
{
  const auto chosen = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), chosen, values.end());
  return *chosen;
}
} // namespace despeckle

#endif
