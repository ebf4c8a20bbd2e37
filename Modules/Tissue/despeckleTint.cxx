#include "despeckleTint.h"

#include "despeckleQuantile.h"
#include "despeckleRgb.h"

#include <cstdlib>

namespace despeckle
{
namespace
{
// Video capture and JPEG leave grey pixels a few levels off.
constexpr int CertainColour = 18;
constexpr int FaintColour = 8;

constexpr int LevelsPerBin = 8;
constexpr int BinCount = 256 / LevelsPerBin;

/** Flow maps use pure hues, and tints do not. */
bool
IsSaturated(const std::uint8_t * rgb)
{
  const auto [lowest, highest] = std::minmax({ rgb[0], rgb[1], rgb[2] });
  return highest > 100 && lowest < highest / 6;
}
} // namespace

Tint::Tint(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area)
{
  constexpr int           darkest = 20;
  std::vector<Coordinate> voters;
  for (const BitImage::Run & run : area.Runs())
  {
    for (Coordinate x = run.begin; x < run.end && run.y % 2 == 0; x += 2)
    {
      const int level = LevelAt(luma, x, run.y);
      const int step =
        std::max(std::abs(level - LevelAt(luma, x + 1, run.y)), std::abs(level - LevelAt(luma, x, run.y + 1)));
      // Neither flat panels nor the edges of text are tissue.
      if (level >= darkest && level != LevelAt(luma, x + 1, run.y) && step < 40)
      {
        voters.push_back(run.y * luma.box.Size(0) + x);
      }
    }
  }
  const auto shareOnTheMap = [&](int tolerance) {
    const auto count = std::count_if(
      voters.begin(), voters.end(), [&](Coordinate k) { return Distance(rgb + 3 * k, luma.first[k]) <= tolerance; });
    return static_cast<double>(count) / static_cast<double>(voters.size());
  };
  if (voters.size() < 100 || shareOnTheMap(3) > 0.25)
  {
    return;
  }

  std::array<std::array<std::vector<int>, 4>, BinCount> bins;
  for (const Coordinate k : voters)
  {
    if (IsSaturated(rgb + 3 * k))
    {
      continue;
    }
    auto & bin = bins[luma.first[k] / LevelsPerBin];
    for (int channel = 0; channel < 3; ++channel)
    {
      bin[channel].push_back(rgb[3 * k + channel] - luma.first[k]);
    }
    bin[3].push_back(luma.first[k]);
  }
  // Each knot is three offsets and their brightness. Black and white have no tint.
  std::vector<std::array<int, 4>> knots{ { 0, 0, 0, 0 } };
  for (const auto & bin : bins)
  {
    if (bin[3].size() >= 8)
    {
      knots.push_back({ Quantile(bin[0], 0.5), Quantile(bin[1], 0.5), Quantile(bin[2], 0.5), Quantile(bin[3], 0.5) });
    }
  }
  const int brightest = knots.back()[3];
  knots.push_back({ 0, 0, 0, 256 });
  for (std::size_t k = 1; k < knots.size(); ++k)
  {
    const auto & from = knots[k - 1];
    const auto & to = knots[k];
    for (int level = from[3]; level < to[3]; ++level)
    {
      const double share = static_cast<double>(level - from[3]) / (to[3] - from[3]);
      for (int channel = 0; channel < 3; ++channel)
      {
        m_Offsets[level][channel] =
          static_cast<std::int16_t>(std::lround(from[channel] + share * (to[channel] - from[channel])));
      }
    }
  }
  m_Grey = shareOnTheMap(FaintColour) < 0.5;
  if (m_Grey)
  {
    m_Offsets = {};
  }
  else
  {
    m_Brightest = brightest;
  }
}

int
Tint::Distance(const std::uint8_t * rgb, int luma) const
{
  const auto & offsets = m_Offsets[luma];
  return std::max({ std::abs(rgb[0] - luma - offsets[0]),
                    std::abs(rgb[1] - luma - offsets[1]),
                    std::abs(rgb[2] - luma - offsets[2]) });
}

BitImage
Tint::FindColour(const std::uint8_t * rgb, const PixelSpan & luma) const
{
  const Coordinate          count = luma.box.Count();
  std::vector<std::uint8_t> distances(count);
  if (m_Grey)
  {
    DistancesFromGrey(rgb, luma.first, count, distances.data());
  }
  else
  {
    for (Coordinate k = 0; k < count; ++k)
    {
      distances[k] = static_cast<std::uint8_t>(std::min(Distance(rgb + 3 * k, luma.first[k]), 255));
    }
  }
  const PixelSpan view = PixelSpan::Of(distances.data(), luma.box);
  return Where(view, [](std::uint8_t distance) { return distance > CertainColour; })
    .GrownThrough(Where(view, [](std::uint8_t distance) { return distance > FaintColour; }), 3);
}

void
Tint::Relight(const std::uint8_t * before,
              const std::uint8_t * after,
              Coordinate           count,
              Coordinate           channels,
              std::uint8_t *       rgb) const
{
  if (m_Grey && channels == 3)
  {
    AddChange(before, after, count, rgb);
    return;
  }
  for (Coordinate k = 0; k < count; ++k)
  {
    const int from = before[k];
    const int to = after[k];
    for (int channel = 0; channel < 3 && from != to; ++channel)
    {
      const int own = rgb[channels * k + channel] - from;
      // Where the map is a guess, the pixel's own tint is the better one.
      const int offset =
        to > m_Brightest ? own : m_Offsets[to][channel] + (from > m_Brightest ? 0 : own - m_Offsets[from][channel]);
      rgb[channels * k + channel] = static_cast<std::uint8_t>(std::clamp(to + offset, 0, 255));
    }
  }
}
} // namespace despeckle
