#include "despeckleColourMapFit.h"

#include "despeckleQuantile.h"

#include <cstdlib>
#include <utility>

namespace despeckle
{
namespace
{
using Knot = ColourMap::Knot;

constexpr int DarkestTissue = 20;
/** A step between neighbours that is common at the edges of text, and rare in tissue. */
constexpr int SteepStep = 40;
constexpr int WidestSlack = 48;

/** A pixel that may be tissue. */
struct Voter
{
  const std::uint8_t * rgb;
  int                  level;
  int                  step;
};
using Voters = std::vector<Voter>;

int
LargestStep(const PixelSpan & luma, Coordinate x, Coordinate y)
{
  const auto [lowest, highest] =
    std::minmax({ LevelAt(luma, x - 1, y), LevelAt(luma, x + 1, y), LevelAt(luma, x, y - 1), LevelAt(luma, x, y + 1) });
  return std::max(highest - LevelAt(luma, x, y), LevelAt(luma, x, y) - lowest);
}

/** Neither flat panels nor the edges of text are tissue. */
Voters
FindVoters(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area)
{
  Voters voters;
  for (const BitImage::Run & run : area.Runs())
  {
    for (Coordinate x = run.begin; x < run.end && run.y % 2 == 0; x += 2)
    {
      const int level = LevelAt(luma, x, run.y);
      if (level < DarkestTissue || level == LevelAt(luma, x + 1, run.y))
      {
        continue;
      }
      if (const int step = LargestStep(luma, x, run.y); step < SteepStep)
      {
        voters.push_back({ rgb + 3 * (run.y * luma.box.Size(0) + x), level, step });
      }
    }
  }
  return voters;
}

double
ShareOn(const ColourMap & map, const Voters & voters, int tolerance)
{
  const auto count = std::count_if(voters.begin(), voters.end(), [&](const Voter & voter) {
    return map.Distance(voter.rgb, voter.level) <= tolerance;
  });
  return static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(voters.size(), 1));
}

/** Flow has such pure hues, and so have hot maps. Sepia and blue do not. */
bool
IsVivid(const Voter & voter)
{
  const auto [lowest, highest] = std::minmax({ voter.rgb[0], voter.rgb[1], voter.rgb[2] });
  return highest > 100 && lowest < highest / 6;
}

/** Of the calmer half, whose tint is least mixed with that of their neighbours. */
Knot
MedianOf(Voters voters)
{
  const auto middle = voters.begin() + static_cast<Coordinate>(voters.size() / 2);
  std::nth_element(voters.begin(), middle, voters.end(), [](const Voter & a, const Voter & b) {
    return std::pair(a.step, a.rgb) < std::pair(b.step, b.rgb);
  });
  const auto medianOf = [&](const auto & valueOf) {
    std::vector<int> values(voters.size() / 2);
    std::transform(voters.begin(), middle, values.begin(), valueOf);
    return Quantile(std::move(values), 0.5);
  };
  Knot knot{ medianOf([](const Voter & voter) { return voter.level; }), {} };
  for (int channel = 0; channel < 3; ++channel)
  {
    knot.offsets[channel] = medianOf([=](const Voter & voter) { return voter.rgb[channel] - voter.level; });
  }
  return knot;
}

/** A map gains brightness by raising its channels. A jump trades one for another, and leads to flow or to a mark. */
bool
AreOnOneMap(const Knot & first, const Knot & second)
{
  constexpr std::array shareOfLuma{ 0.299, 0.587, 0.114 };
  constexpr int        widestGap = 12;
  const int            rise = second.level - first.level;
  double               travel = 0;
  for (int channel = 0; channel < 3; ++channel)
  {
    travel += shareOfLuma[channel] * std::abs(second.offsets[channel] - first.offsets[channel] + rise);
  }
  return std::abs(rise) <= widestGap && travel <= std::abs(rise) + std::min(std::abs(rise) + 6, 14);
}

/** Where there is little tissue, a flat coloured symbol outvotes it at one level. No map turns there and back. */
std::vector<Knot>
WithoutSpikes(const std::vector<Knot> & curve)
{
  std::vector<Knot> kept;
  for (std::size_t k = 0; k < curve.size(); ++k)
  {
    bool isSpike = false;
    for (int channel = 0; channel < 3 && k > 0 && k + 1 < curve.size(); ++channel)
    {
      const auto valueOf = [&](const Knot & knot) { return knot.level + knot.offsets[channel]; };
      const auto [lowest, highest] = std::minmax({ valueOf(kept.back()), valueOf(curve[k + 1]) });
      isSpike = isSpike || valueOf(curve[k]) < lowest - FaintColour || valueOf(curve[k]) > highest + FaintColour;
    }
    if (!isSpike)
    {
      kept.push_back(curve[k]);
    }
  }
  return kept;
}

/** The usual tint of each level, as far up and down from the commonest as it makes one curve. */
std::vector<Knot>
TraceKnots(const Voters & voters)
{
  constexpr std::size_t   fewest = 10;
  std::array<Voters, 256> ofLevel;
  for (const Voter & voter : voters)
  {
    ofLevel[voter.level].push_back(voter);
  }
  std::vector<Knot> all;
  Voters            group;
  std::size_t       commonest = 0;
  std::size_t       most = 0;
  for (const Voters & own : ofLevel)
  {
    group.insert(group.end(), own.begin(), own.end());
    if (group.size() >= fewest)
    {
      commonest = group.size() > most ? all.size() : commonest;
      most = std::max(most, group.size());
      all.push_back(MedianOf(std::exchange(group, {})));
    }
  }
  if (all.empty())
  {
    return all;
  }
  std::vector<Knot> curve{ all[commonest] };
  const auto        extend = [&](const Knot & knot) {
    if (AreOnOneMap(curve.back(), knot))
    {
      curve.push_back(knot);
    }
  };
  std::for_each(all.rend() - static_cast<Coordinate>(commonest), all.rend(), extend);
  std::reverse(curve.begin(), curve.end());
  std::for_each(all.begin() + static_cast<Coordinate>(commonest) + 1, all.end(), extend);
  return WithoutSpikes(curve);
}

/** With as much slack as the picture's compression calls for. */
ColourMap
MapThrough(const Voters & voters)
{
  // What holds most of the calm pixels must be this much wider to hold all of the speckle.
  constexpr int           reserve = 6;
  const std::vector<Knot> knots = TraceKnots(voters);
  const double            reachable = ShareOn({ knots, WidestSlack }, voters, FaintColour);
  int                     slack = 0;
  while (reserve * slack < WidestSlack && ShareOn({ knots, slack }, voters, 3) < 0.8 * reachable)
  {
    slack = std::max(2 * slack, 1);
  }
  return { knots, std::max(reserve * slack, 1) };
}

/** Whether the brightness turns as often, down the picture, as speckle's does. Flow is smoother. */
bool
IsSpeckled(const PixelSpan & luma, const BitImage & pixels)
{
  constexpr int        leastSwing = 3;
  constexpr Coordinate longestSlope = 16;
  Coordinate           turns = 0;
  Coordinate           count = 0;
  for (Coordinate x = 0; x < luma.box.Size(0); x += 4)
  {
    int extreme = 0;
    int direction = 1;
    for (Coordinate y = 0; y < luma.box.Size(1); ++y)
    {
      const int level = RowOf(luma, y)[x];
      const int back = direction * (extreme - level);
      if (pixels.Has(x, y))
      {
        ++count;
        turns += back >= leastSwing ? 1 : 0;
      }
      direction = back >= leastSwing ? -direction : direction;
      extreme = back < 0 || back >= leastSwing ? level : extreme;
    }
  }
  return longestSlope * turns >= count;
}

/** Where a picture follows a map, and where it shows speckle in paler colours. */
struct Following
{
  Following(const ColourMap & map, const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area)
  {
    const Coordinate width = luma.box.Size(0);
    const auto       where = [&](const auto & test) {
      return area & BitImage::FromRows(width, luma.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
               for (Coordinate x = 0; x < width; ++x)
               {
                 flags[x] = test(rgb + 3 * (y * width + x), RowOf(luma, y)[x], x, y) ? 1 : 0;
               }
             });
    };
    const auto chromaOf = [](const auto & colour) {
      return std::max({ colour[0], colour[1], colour[2] }) - std::min({ colour[0], colour[1], colour[2] });
    };
    onMap = where([&](const std::uint8_t * own, int level, Coordinate, Coordinate) {
      return level >= DarkestTissue && map.Distance(own, level) <= FaintColour;
    });
    const BitImage pale = where([&](const std::uint8_t * own, int level, Coordinate x, Coordinate y) {
      // The map's slack may reach from a dark level down to black, and so take in grey.
      const int  lack = chromaOf(map.At(level)) - CertainColour - chromaOf(own);
      const bool isPaler = lack > (map.Distance(own, level) > FaintColour ? 0 : chromaOf(own));
      return isPaler && LargestStep(luma, x, y) < SteepStep;
    });
    // Strokes are too thin, and panels and bars too even.
    palerSpeckle = pale.Opened(1, 1);
    palerSpeckle = where([&](const std::uint8_t *, int level, Coordinate x, Coordinate y) {
      return palerSpeckle.Has(x, y) && level != LevelAt(luma, x + 2, y) && level != LevelAt(luma, x, y + 2);
    });
  }

  /** Then the map is that of flow. */
  bool
  LiesOnPalerTissue() const
  {
    constexpr Coordinate reach = 8;
    return 200 * (palerSpeckle & onMap.Opened(1, 1).Dilated(reach, reach)).Count() > onMap.Count();
  }

  BitImage onMap;
  BitImage palerSpeckle;
};
} // namespace

std::optional<ColourMap>
FitColourMap(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area)
{
  const Voters voters = FindVoters(rgb, luma, area);
  if (voters.size() < 100 || ShareOn({}, voters, 3) > 0.25)
  {
    return std::nullopt;
  }
  Voters vivid;
  Voters pale;
  std::partition_copy(voters.begin(), voters.end(), std::back_inserter(vivid), std::back_inserter(pale), IsVivid);

  // Power Doppler is drawn in a hot map too, so such a map must pass more tests.
  if (const ColourMap map = vivid.empty() ? ColourMap() : MapThrough(voters);
      ShareOn(map, vivid, FaintColour) > 0.6 && ShareOn(map, voters, FaintColour) > 0.6)
  {
    const Following following(map, rgb, luma, area);
    if (!following.LiesOnPalerTissue() && 10 * following.palerSpeckle.Count() < following.onMap.Count() &&
        IsSpeckled(luma, following.onMap))
    {
      return map;
    }
  }
  // Vivid colours are flow, then, and must not lie on the map.
  const ColourMap map = MapThrough(pale);
  const bool      holdsFlow =
    ShareOn(map, vivid, FaintColour) * static_cast<double>(vivid.size()) > 0.05 * static_cast<double>(voters.size());
  if (holdsFlow || ShareOn(map, voters, FaintColour) < 0.5 || Following(map, rgb, luma, area).LiesOnPalerTissue())
  {
    return std::nullopt;
  }
  return map;
}
} // namespace despeckle
