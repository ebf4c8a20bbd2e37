#include "despeckleDisplay.h"

#include "despeckleQuantile.h"

#include <limits>

namespace despeckle
{
PixelBuffer
ToDisplayLevels(const PixelSpan & grey)
{
  const std::vector<float> values = ToFloats(grey);
  float                    lowest = std::numeric_limits<float>::max();
  float                    highest = std::numeric_limits<float>::lowest();
  bool                     whole = true;
  for (const float value : values)
  {
    if (std::isfinite(value))
    {
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
      whole = whole && value == std::trunc(value);
    }
  }
  PixelBuffer levels(grey.box);
  const auto  isEcho = [=](float value) { return std::isfinite(value) && value > lowest; };
  if (whole && lowest >= 0 && highest <= 255)
  {
    std::transform(values.begin(), values.end(), levels.Span().first, [](float value) {
      return static_cast<std::uint8_t>(std::isfinite(value) ? value : 0);
    });
    return levels;
  }
  std::vector<float> echoes;
  std::copy_if(values.begin(), values.end(), std::back_inserter(echoes), isEcho);
  if (echoes.empty())
  {
    return levels;
  }

  // Levels up to 2 count as background, so echoes start above them.
  constexpr double firstEcho = 3;
  constexpr double darkestMedian = 0.35;
  const double     range = static_cast<double>(highest) - lowest;
  const double     median = (static_cast<double>(Quantile(std::move(echoes), 0.5)) - lowest) / range;
  const double     power = median < darkestMedian ? std::log(darkestMedian) / std::log(median) : 1;
  std::transform(values.begin(), values.end(), levels.Span().first, [&](float value) {
    return static_cast<std::uint8_t>(
      isEcho(value) ? firstEcho + (255.5 - firstEcho) * std::pow((static_cast<double>(value) - lowest) / range, power)
                    : 0);
  });
  return levels;
}
} // namespace despeckle
