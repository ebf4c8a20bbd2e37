#include "despeckleColourMap.h"

#include "despeckleRgb.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace despeckle
{
namespace
{
int
Between(int from, int to, double share)
{
  return static_cast<int>(std::lround(from + share * (to - from)));
}
} // namespace

ColourMap::ColourMap(const std::vector<Knot> & knots, int slack)
  : m_Brightest(knots.empty() ? 255 : knots.back().level)
  , m_Noise(std::min(slack, FaintColour))
{
  Knot last{};
  for (const Knot & knot : knots)
  {
    for (int level = last.level + 1; level <= knot.level; ++level)
    {
      const double share = static_cast<double>(level - last.level) / (knot.level - last.level);
      Offsets      offsets{};
      std::transform(
        last.offsets.begin(), last.offsets.end(), knot.offsets.begin(), offsets.begin(), [=](int a, int b) {
          return Between(a, b, share);
        });
      m_Entries[level] = { offsets, offsets, offsets };
    }
    last = knot;
  }
  Extrapolate();
  Widen(slack);
  AssignGreys();
}

/** Such a map raises one channel far ahead of the rest, and lowers none. */
bool
ColourMap::IsHot() const
{
  constexpr int lead = 150;
  constexpr int fall = 24;
  Offsets       highest{};
  bool          leads = false;
  for (int level = 0; level <= m_Brightest; ++level)
  {
    const Offsets & offsets = At(level);
    for (int channel = 0; channel < 3; ++channel)
    {
      highest[channel] = std::max(highest[channel], level + offsets[channel]);
      if (level + offsets[channel] < highest[channel] - fall)
      {
        return false;
      }
    }
    const auto [least, most] = std::minmax_element(offsets.begin(), offsets.end());
    leads = leads || *most - *least > lead;
  }
  return leads;
}

void
ColourMap::AssignGreys()
{
  std::iota(m_Greys.begin(), m_Greys.end(), 0);
  if (IsHot())
  {
    // Here the luma rises five times as fast with green as with blue, which would bend the speckle. The channel that is
    // rising fastest does so evenly. The unit is fixed, so that it holds from one live frame to the next.
    constexpr int reach = 4;
    double        grey = 0;
    for (int level = 1; level <= m_Brightest; ++level)
    {
      const int lower = std::max(level - reach, 0);
      const int upper = std::min(level + reach - 1, m_Brightest);
      const int rise =
        std::max({ At(upper)[0] - At(lower)[0], At(upper)[1] - At(lower)[1], At(upper)[2] - At(lower)[2], 0 });
      grey += (1 + static_cast<double>(rise) / (upper - lower)) / 3;
      m_Greys[level] = static_cast<std::uint8_t>(std::min(grey + 0.5, 255.0));
    }
    // A steeper rise would make foci of the brightest peaks.
    const double slope = grey / m_Brightest;
    for (int level = m_Brightest + 1; level < 256; ++level)
    {
      m_Greys[level] = static_cast<std::uint8_t>(std::min(grey + slope * (level - m_Brightest) + 0.5, 255.0));
    }
  }
  for (int wanted = 0; wanted < 256; ++wanted)
  {
    const auto [first, end] = std::equal_range(m_Greys.cbegin(), m_Greys.cend(), wanted);
    m_Levels[wanted] = static_cast<std::uint8_t>(first - m_Greys.cbegin() + (end - first + 1) / 2 - 1);
  }
}

void
ColourMap::Extrapolate()
{
  // The map may go on as it went, or turn to white, or do anything between.
  constexpr int run = 24;
  const int     before = std::max(m_Brightest - run, 0);
  for (int level = m_Brightest + 1; level < 256; ++level)
  {
    Entry & entry = m_Entries[level];
    for (int channel = 0; channel < 3; ++channel)
    {
      const int    top = At(m_Brightest)[channel];
      const double ahead = static_cast<double>(level - before) / std::max(m_Brightest - before, 1);
      const int    straight = std::clamp(Between(At(before)[channel], top, ahead), -level, 255 - level);
      const int    paling = Between(top, 0, static_cast<double>(level - m_Brightest) / (255 - m_Brightest));
      entry.usual[channel] = straight;
      entry.lowest[channel] = std::min(straight, paling);
      entry.highest[channel] = std::max(straight, paling);
    }
  }
}

void
ColourMap::Widen(int slack)
{
  const std::array<Entry, 256> narrow = m_Entries;
  for (int level = 0; level < 256; ++level)
  {
    Entry & entry = m_Entries[level];
    for (int other = std::max(level - slack, 0); other <= std::min(level + slack, 255); ++other)
    {
      for (int channel = 0; channel < 3; ++channel)
      {
        entry.lowest[channel] = std::min(entry.lowest[channel], narrow[other].lowest[channel]);
        entry.highest[channel] = std::max(entry.highest[channel], narrow[other].highest[channel]);
      }
    }
  }
}

int
ColourMap::Distance(const std::uint8_t * rgb, int level) const
{
  const Entry & entry = m_Entries[level];
  int           distance = 0;
  for (int channel = 0; channel < 3; ++channel)
  {
    const int own = rgb[channel] - level;
    distance = std::max({ distance, entry.lowest[channel] - own, own - entry.highest[channel] });
  }
  return distance;
}

void
ColourMap::Distances(const std::uint8_t * rgb,
                     const std::uint8_t * levels,
                     std::size_t          count,
                     std::uint8_t *       distances) const
{
  for (std::size_t k = 0; k < count; ++k)
  {
    distances[k] = static_cast<std::uint8_t>(std::min(Distance(rgb + 3 * k, levels[k]), 255));
  }
}

void
ColourMap::Move(std::uint8_t * rgb, std::uint8_t before, std::uint8_t after, float share) const
{
  const int     from = LumaOf(rgb);
  const int     to = after == before ? from : m_Levels[after];
  const Entry & entry = m_Entries[from];
  if (from > m_Brightest)
  {
    // Where the map is a guess, the pixel's own tint is the better one.
    share = std::min(static_cast<float>(std::max(from - to, 0)) / static_cast<float>(from - m_Brightest), 1.0F);
  }
  // A mild map gains little noise from compression, and a faint mark on it must keep its colour. The further a pixel
  // lay from its neighbours, the more of their tint it was given.
  const int spread = std::max(
    { entry.highest[0] - entry.lowest[0], entry.highest[1] - entry.lowest[1], entry.highest[2] - entry.lowest[2] });
  const int noisiest = std::min(m_Noise, spread / FaintColour) * (FaintColour + std::abs(to - from)) / FaintColour;
  for (int channel = 0; channel < 3; ++channel)
  {
    const int own = rgb[channel] - from;
    const int noise =
      std::clamp(own, entry.lowest[channel] - noisiest, entry.highest[channel] + noisiest) - entry.usual[channel];
    const int kept = own - entry.usual[channel] - static_cast<int>(share * static_cast<float>(noise));
    rgb[channel] = static_cast<std::uint8_t>(std::clamp(to + At(to)[channel] + kept, 0, 255));
  }
}
} // namespace despeckle
