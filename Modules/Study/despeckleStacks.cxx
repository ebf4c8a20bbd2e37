#include "despeckleStacks.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace despeckle
{
namespace
{
constexpr std::size_t FewestSlices = 3;
constexpr double      MostMissing = 2;
/** In steps. */
constexpr double Tolerance = 0.25;

/** How many slices each distance lacks, at this step. Empty if one is no whole number of steps. */
std::vector<double>
MissingIn(const std::vector<double> & distances, double step)
{
  std::vector<double> missing;
  for (const double distance : distances)
  {
    const double steps = std::round(distance / step);
    if (!(steps >= 1 && (std::abs(distance / step - steps) < Tolerance || steps > MostMissing + 1)))
    {
      return {};
    }
    missing.push_back(steps - 1);
  }
  return missing;
}

std::vector<double>
MissingIn(const std::vector<double> & distances)
{
  const double mean = std::accumulate(distances.begin(), distances.end(), 0.0) / static_cast<double>(distances.size());
  std::vector<double> even = MissingIn(distances, mean);
  if (even == std::vector<double>(distances.size()))
  {
    return even;
  }
  std::vector<double> sorted = distances;
  std::sort(sorted.begin(), sorted.end());
  return MissingIn(distances, sorted[(sorted.size() - 1) / 2]);
}
} // namespace

std::vector<Stack>
StacksOf(const std::vector<double> & heights)
{
  std::vector<std::size_t> order(heights.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return heights[a] < heights[b]; });
  std::vector<double> distances;
  for (std::size_t k = 1; k < order.size(); ++k)
  {
    distances.push_back(heights[order[k]] - heights[order[k - 1]]);
  }
  const std::vector<double> missing = distances.empty() ? distances : MissingIn(distances);
  const auto                lacking = std::llround(std::min(std::accumulate(missing.begin(), missing.end(), 0.0), 1e9));
  const std::string gaps = "its series lacks " + std::to_string(lacking) + (lacking == 1 ? " slice" : " slices");

  std::vector<Stack> stacks;
  for (std::size_t first = 0, end = 1; first < order.size(); first = end++)
  {
    while (end <= missing.size() && missing[end - 1] <= MostMissing)
    {
      ++end;
    }
    if (end - first >= FewestSlices)
    {
      stacks.push_back({ { order.data() + first, order.data() + end },
                         lacking == 0 ? ""
                                      : gaps + ", so it was filtered in a volume of the " +
                                          std::to_string(end - first) + " that adjoin" });
      continue;
    }
    const std::string cause = missing.size() < distances.size() ? "the slices of its series are not evenly spaced"
                              : lacking > 0                     ? gaps
                                                                : "its series has too few slices for a volume";
    for (std::size_t k = first; k < end; ++k)
    {
      stacks.push_back({ { order[k] }, cause + ", so it was filtered alone, as a picture" });
    }
  }
  return stacks;
}
} // namespace despeckle
