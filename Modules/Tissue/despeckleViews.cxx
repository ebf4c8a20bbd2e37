#include "despeckleViews.h"

#include <numeric>

namespace despeckle
{
namespace
{
/** A scan is at least this wide and high. */
constexpr Coordinate SmallestView = 48;

/** For each column or row, its pixels in the set. */
std::vector<Coordinate>
ProfileOf(const BitImage & pixels, unsigned axis)
{
  std::vector<Coordinate> changes(pixels.Bounds().upper[axis] + 1);
  for (const BitImage::Run & run : pixels.Runs())
  {
    const Coordinate count = axis == 0 ? 1 : run.end - run.begin;
    changes[axis == 0 ? run.begin : run.y] += count;
    changes[axis == 0 ? run.end : run.y + 1] -= count;
  }
  std::partial_sum(changes.begin(), changes.end(), changes.begin());
  return changes;
}

/** The middle of the narrowest place that has a good part of the area on each side, if it is narrow enough. */
std::optional<Coordinate>
FindWaist(const std::vector<Coordinate> & profile)
{
  std::vector<Coordinate> sums(profile.size());
  std::partial_sum(profile.begin(), profile.end(), sums.begin());
  const Coordinate least = std::max(sums.back() / 8, SmallestView * SmallestView);
  const auto       first = profile.begin() + (std::lower_bound(sums.begin(), sums.end(), least) - sums.begin());
  const auto end = profile.begin() + (std::upper_bound(sums.begin(), sums.end(), sums.back() - least) - sums.begin());
  if (first >= end)
  {
    return std::nullopt;
  }
  const auto waist = std::min_element(first, end);
  if (3 * *waist >= std::min(*std::max_element(profile.begin(), waist + 1), *std::max_element(waist, profile.end())))
  {
    return std::nullopt;
  }
  const auto past = std::find_if(waist, end, [&](Coordinate count) { return count > *waist; });
  return waist - profile.begin() + (past - waist) / 2;
}

/** A column near the middle across which the speckle does not go on, as it does beside it. */
std::optional<Coordinate>
FindSeam(const PixelSpan & picture, const BitImage & tissue)
{
  constexpr Coordinate near = 3;
  constexpr Coordinate far = 12;
  const Box            bounds = tissue.Extent();
  if (bounds.Size(0) < 2 * SmallestView || bounds.Size(1) < SmallestView)
  {
    return std::nullopt;
  }
  const Coordinate first = bounds.lower[0] + bounds.Size(0) * 2 / 5 - far;
  const Coordinate columns = bounds.Size(0) / 5 + 2 * far;
  std::vector<int> steps(columns);
  std::vector<int> agreements(columns);
  for (const BitImage::Run & run : tissue.Runs())
  {
    for (Coordinate x = std::max(run.begin + 1, first); x < std::min(run.end, first + columns); ++x)
    {
      const int left = SlopeDown(picture, x - 1, run.y);
      const int own = SlopeDown(picture, x, run.y);
      steps[x - first] += left != 0 || own != 0 ? 1 : 0;
      agreements[x - first] += left * own;
    }
  }
  // A column with too few echoes is no seam, and vouches for none.
  constexpr double    unknown = 2;
  std::vector<double> likeness(columns);
  std::transform(agreements.begin(), agreements.end(), steps.begin(), likeness.begin(), [](int agreement, int count) {
    return count >= SmallestView ? static_cast<double>(agreement) / count : unknown;
  });
  const auto   seam = std::min_element(likeness.begin() + far, likeness.end() - far);
  const double before = *std::min_element(seam - far, seam - near);
  const double after = *std::min_element(seam + near + 1, seam + far + 1);
  if (std::max(before, after) >= unknown || std::min(before, after) < 2 * std::max(*seam, 0.0) + 0.15)
  {
    return std::nullopt;
  }
  return first + (seam - likeness.begin());
}
} // namespace

std::vector<Box>
SplitIntoViews(const PixelSpan & picture, const BitImage & area, const BitImage & annotation)
{
  constexpr std::size_t most = 4;
  std::vector<Box>      views{ picture.box };
  for (std::size_t next = 0; next < views.size() && views.size() < most;)
  {
    BitImage own(picture.box);
    own.Add(views[next]);
    own = own & area;
    unsigned                  axis = 1;
    std::optional<Coordinate> cut = FindWaist(ProfileOf(own, axis));
    if (!cut)
    {
      axis = 0;
      cut = FindWaist(ProfileOf(own, axis));
    }
    cut = cut ? cut : FindSeam(picture, own - annotation);
    if (cut)
    {
      Box rest = views[next];
      rest.lower[axis] = views[next].upper[axis] = *cut;
      views.push_back(rest);
    }
    else
    {
      ++next;
    }
  }
  return views;
}
} // namespace despeckle
