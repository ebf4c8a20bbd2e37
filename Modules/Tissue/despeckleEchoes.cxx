#include "despeckleEchoes.h"

#include <numeric>

namespace despeckle
{
namespace
{
/** The pixels that equal their four neighbours. */
BitImage
FindLevel(const PixelSpan & picture)
{
  const Coordinate width = picture.box.Size(0);
  return BitImage::FromRows(width, picture.box.Size(1), [&picture, width](Coordinate y, std::uint8_t * flags) {
    const std::uint8_t * above = RowOf(picture, y - 1);
    const std::uint8_t * own = RowOf(picture, y);
    const std::uint8_t * below = RowOf(picture, y + 1);
    for (Coordinate x = 1, end = width - 1; x < end; ++x)
    {
      const std::uint8_t level = own[x];
      const auto         differences = static_cast<std::uint8_t>((level ^ own[x - 1]) | (level ^ own[x + 1]) |
                                                         (level ^ above[x]) | (level ^ below[x]));
      flags[x] = differences == 0 ? 1 : 0;
    }
  });
}
} // namespace

Echoes::Echoes(const std::vector<Frame> & frames, const BitImage & scan, bool lossy)
  : isNoisy(lossy)
  , any(scan.Bounds())
  , bare(scan.Bounds())
  , clear(scan.Bounds())
{
  constexpr int               noise = 3;
  std::array<Coordinate, 256> histogram{};
  const BitImage              near = scan.Dilated(2, 2);
  for (const BitImage::Run & run : (near.Dilated(4, 4) - near).Runs())
  {
    std::for_each(RowOf(frames[0].picture, run.y) + run.begin,
                  RowOf(frames[0].picture, run.y) + run.end,
                  [&](std::uint8_t level) { ++histogram[level]; });
  }
  if (const auto * commonest = std::max_element(histogram.cbegin(), histogram.cend()); *commonest > 0)
  {
    background = static_cast<int>(commonest - histogram.cbegin());
    const Coordinate alike = std::accumulate(
      commonest - std::min(background, noise), commonest + std::min(255 - background, noise) + 1, Coordinate{});
    isNoisy = isNoisy || *commonest * 10 < alike * 9;
  }
  for (const auto & [picture, annotation] : frames)
  {
    const BitImage own = Beyond(picture, isNoisy ? noise : 0);
    any = any | own;
    bare = bare | (own - annotation);
    clear = clear | Beyond(picture, 10);
  }
  const BitImage level = FindLevel(frames[0].picture) & any;
  panels = (level - near).GrownThrough(level, 6).Dilated(1, 1) & any;
}

BitImage
Echoes::Beyond(const PixelSpan & picture, int distance) const
{
  if (background < 0)
  {
    return ~BitImage(picture.box);
  }
  const auto lowest = static_cast<std::uint8_t>(std::max(background - distance, 0));
  const auto highest = static_cast<std::uint8_t>(std::min(background + distance, 255));
  return Where(picture, [=](std::uint8_t level) { return level < lowest || level > highest; });
}
} // namespace despeckle
