#include "despeckleLabelMap.h"

#include <string_view>
#include <unordered_set>

namespace despeckle
{
namespace
{
/** So few values are classes, however thin their lines. */
constexpr std::size_t FewValues = 8;
constexpr std::size_t MostValues = 64;
constexpr Coordinate  LongestShortRun = 4;

Content
ContentOf(const PixelSpan & picture)
{
  std::unordered_set<std::string_view> values;
  Coordinate                           runs = 0;
  Coordinate                           shortRuns = 0;
  for (const Index row : Rows(picture.box))
  {
    const auto valueAt = [first = picture.At<char>(row), bytes = picture.PixelBytes()](Coordinate x) {
      return std::string_view(first + x * bytes, bytes);
    };
    for (Coordinate start = 0, x = 1, width = picture.box.Size(0); x <= width; ++x)
    {
      if (x == width || valueAt(x) != valueAt(start))
      {
        values.insert(valueAt(start));
        ++runs;
        shortRuns += x - start <= LongestShortRun ? 1 : 0;
        start = x;
      }
    }
    if (values.size() > MostValues)
    {
      return Content::Echoes;
    }
  }
  if (values.size() > FewValues && 2 * shortRuns > runs)
  {
    return Content::Echoes;
  }
  return values.size() > 1 ? Content::Classes : Content::Blank;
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
