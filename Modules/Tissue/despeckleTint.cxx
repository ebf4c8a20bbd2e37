#include "despeckleTint.h"

#include "despeckleColourMapFit.h"
#include "despeckleInk.h"
#include "despeckleRgb.h"

namespace despeckle
{
namespace
{
/** Red, green, blue and luma. */
std::array<std::uint8_t, 4>
MeanAround(const Index & pixel, const std::uint8_t * rgb, const PixelSpan & luma)
{
  const Box                 around = BoxAt(pixel).Grown({ 2, 2, 0 }).Intersection(luma.box);
  std::array<Coordinate, 4> sums{};
  for (const auto [x, y, z] : Positions(around))
  {
    const Coordinate k = y * luma.box.Size(0) + x;
    sums = { sums[0] + rgb[3 * k], sums[1] + rgb[3 * k + 1], sums[2] + rgb[3 * k + 2], sums[3] + luma.first[k] };
  }
  std::array<std::uint8_t, 4> mean{};
  std::transform(sums.begin(), sums.end(), mean.begin(), [&](Coordinate sum) {
    return static_cast<std::uint8_t>(sum / std::max<Coordinate>(around.Count(), 1));
  });
  return mean;
}

/** Compression throws specks of tinted tissue off the map, and the nulls of its speckle furthest. The mean around them
 * stays on it, but for the scan's edge, whose tint is thinned by the black beside it. */
BitImage
WithoutSpecks(const BitImage & colour, const ColourMap & map, const std::uint8_t * rgb, const PixelSpan & luma)
{
  BitImage       specks(luma.box);
  const BitImage edge =
    Where(luma, [](std::uint8_t level) { return level < CertainColour; }).Opened(2, 2).Dilated(3, 3);
  for (const BitImage::Run & run : (colour - colour.Opened(2, 2)).Runs())
  {
    for (const Index pixel : Positions(run.Bounds()))
    {
      const std::array mean = MeanAround(pixel, rgb, luma);
      const int        level = *luma.At(pixel);
      const bool       isNull = level + CertainColour < mean[3];
      const int        distance = map.Distance(rgb + 3 * (luma.At(pixel) - luma.first), level);
      const bool       isAlone =
        (isNull || distance < 2 * CertainColour) && map.Distance(mean.data(), mean[3]) <= FaintColour;
      if (isAlone || (distance < 3 * CertainColour && edge.Has(pixel[0], pixel[1])))
      {
        specks.Add(BoxAt(pixel));
      }
    }
  }
  return colour - specks;
}
} // namespace

Tint::Tint(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area)
  : m_Map(FitColourMap(rgb, luma, area))
{}

BitImage
Tint::FindColour(const std::uint8_t * rgb, const PixelSpan & luma, bool withEdge) const
{
  const Coordinate          count = luma.box.Count();
  std::vector<std::uint8_t> distances(count);
  if (m_Map)
  {
    m_Map->Distances(rgb, luma.first, distances.size(), distances.data());
  }
  else
  {
    DistancesFromGrey(rgb, luma.first, count, distances.data());
  }
  const auto beyond = [view = PixelSpan::Of(distances.data(), luma.box)](std::uint8_t limit) {
    return Where(view, [limit](std::uint8_t distance) { return distance > limit; });
  };
  const BitImage certain = beyond(CertainColour);
  BitImage colour = (m_Map ? WithoutSpecks(certain, *m_Map, rgb, luma) : certain).GrownThrough(beyond(FaintColour), 3);
  if (!withEdge || colour.Count() == 0)
  {
    return colour;
  }
  // Flow may be black or white at its rim and in its holes. Beside a thin line, bare speckle would show as barbs.
  const BitImage near = colour.Dilated(1, 1);
  const BitImage holes = near.Eroded(1, 1);
  return near & (beyond(FaintColour / 2) | holes | FindLettering(colour) | colour.Opened(2, 2).Dilated(3, 3));
}

void
Tint::ToGrey(const PixelSpan & luma) const
{
  if (m_Map)
  {
    std::transform(luma.first, luma.first + luma.box.Count(), luma.first, [&map = *m_Map](std::uint8_t level) {
      return map.GreyOf(level);
    });
  }
}

void
Tint::Relight(const Change & change, Coordinate channels, std::uint8_t * rgb) const
{
  const auto & [before, after, count, tissue, share] = change;
  if (!m_Map)
  {
    for (Coordinate k = 0, run = channels == 3 ? count : 1; k < count; k += run)
    {
      AddChange(before + k, after + k, run, rgb + channels * k);
    }
    return;
  }
  for (Coordinate k = 0; k < count; ++k)
  {
    if (before[k] != after[k] || (tissue != nullptr && tissue[k] != 0))
    {
      m_Map->Move(rgb + channels * k, before[k], after[k], share);
    }
  }
}
} // namespace despeckle
