#include "despeckleLabelMap.h"

#include <cstring>
#include <string_view>
#include <unordered_map>

namespace despeckle
{
namespace
{
/** So few values are classes, however thin their lines. */
constexpr std::size_t FewValues = 8;
constexpr std::size_t MostValues = 64;
constexpr std::size_t LongestShortRun = 4;
/** No anatomy has so many parts across, and no scan so few speckles. */
constexpr std::size_t ManyAcross = 24;

/** The columns, or the rows, that do not repeat the one before. */
std::vector<Coordinate>
LinesThatDiffer(const PixelSpan & picture, unsigned axis)
{
  std::vector<Coordinate> lines{ picture.box.lower[axis] };
  for (Coordinate place = lines[0] + 1; place < picture.box.upper[axis]; ++place)
  {
    const Box line = picture.box.WithAxisOf(BoxAt(AlongAxis(place, axis)), axis);
    for (const Index at : Positions(line))
    {
      Index before = at;
      --before[axis];
      if (std::memcmp(picture.At<char>(at), picture.At<char>(before), picture.PixelBytes()) != 0)
      {
        lines.push_back(place);
        break;
      }
    }
  }
  return lines;
}

/** It is judged as it was before any enlargement that repeated its pixels. */
Content
ContentOf(const PixelSpan & picture)
{
  const std::vector<Coordinate>                     columns = LinesThatDiffer(picture, 0);
  const std::vector<Coordinate>                     rows = LinesThatDiffer(picture, 1);
  std::unordered_map<std::string_view, std::size_t> runsOfValue;
  std::size_t                                       runs = 0;
  std::size_t                                       shortRuns = 0;
  std::size_t                                       mostOfOne = 0;
  for (const Coordinate y : rows)
  {
    const auto valueAt = [&](std::size_t column) {
      return std::string_view(picture.At<char>({ columns[column], y, picture.box.lower[2] }), picture.PixelBytes());
    };
    for (std::size_t start = 0, x = 1; x <= columns.size(); ++x)
    {
      if (x == columns.size() || valueAt(x) != valueAt(start))
      {
        mostOfOne = std::max(mostOfOne, ++runsOfValue[valueAt(start)]);
        ++runs;
        shortRuns += x - start <= LongestShortRun ? 1 : 0;
        start = x;
      }
    }
    if (runsOfValue.size() > MostValues)
    {
      return Content::Echoes;
    }
  }
  const bool isFine = 2 * shortRuns > runs && std::min(columns.size(), rows.size()) >= ManyAcross;
  // In a map of many small things, every other run is the background.
  const bool isBusy = runs >= ManyAcross * rows.size() && rows.size() >= ManyAcross && 20 * mostOfOne < 9 * runs;
  if ((runsOfValue.size() > FewValues && isFine) || (runsOfValue.size() > FewValues / 2 && isBusy))
  {
    return Content::Echoes;
  }
  return runsOfValue.size() > 1 ? Content::Classes : Content::Blank;
}
} // namespace

Content
ContentOf(const Source & source)
{
  const Source pictures = Regrouped(source, 1);
  Content      most = source.hints.lossy ? Content::Echoes : Content::Blank;
  PixelBuffer  room;
  for (Coordinate slice = 0; slice < pictures.layout.frames && most != Content::Echoes; ++slice)
  {
    most = std::max(most, ContentOf(pictures.read(slice, pictures.layout.Whole().box, room)));
  }
  return most;
}
} // namespace despeckle
