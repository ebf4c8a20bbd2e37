#include "despeckleColours.h"

#include "despeckleRgb.h"

#include <string>

namespace despeckle
{
namespace
{
std::array<double, 2>
RangeOfColours(const PixelSpan & picture)
{
  const PixelBuffer wide(picture.box, SampleType::Float64, picture.channels);
  CopyPixels(picture, wide.Span(), picture.box);
  const auto *          values = wide.Span().At<double>(picture.box.lower);
  std::array<double, 2> range{ HUGE_VAL, -HUGE_VAL };
  for (Coordinate k = 0, count = picture.box.Count() * picture.channels; k < count; ++k)
  {
    if (std::isfinite(values[k]) && k % picture.channels < 3)
    {
      range = { std::min(range[0], values[k]), std::max(range[1], values[k]) };
    }
  }
  return range;
}

/** 1 for floats from 0 to 1, and otherwise that of the fewest bits, from 8, that hold the values. */
double
WhiteOf(const PixelSpan & picture, const std::array<double, 2> & range)
{
  const double darkest = std::min(range[0], 0.0);
  const double brightest = std::max(range[1], 0.0);
  // Interpolation overshoots a little at both ends.
  constexpr double overshoot = 1.25;
  if (picture.channels == 2 || -darkest > (overshoot - 1) * brightest)
  {
    throw std::runtime_error("its pixels have " + std::to_string(picture.channels) +
                             " components, and are neither grey nor colour");
  }
  const double allowance = IsFloating(picture.type) ? overshoot : 1;
  double       white = IsFloating(picture.type) ? 1 : 255;
  while (white * allowance < brightest)
  {
    white = std::max(2 * white + 1, 255.0);
  }
  return white;
}
} // namespace

Colours::Colours(const PixelSpan & picture, const BitImage & area)
{
  if (picture.type != SampleType::UInt8)
  {
    m_Range = RangeOfColours(picture);
    m_White = WhiteOf(picture, m_Range);
  }
  if (picture.channels >= 3)
  {
    PixelBuffer       room;
    const PixelSpan   rgb = Rgb(picture, picture.box, room);
    const PixelBuffer luma(picture.box);
    ComputeLuma(rgb.first, picture.box.Count(), luma.Span().first);
    m_Tint = Tint(rgb.first, luma.Span(), area);
  }
}

PixelSpan
Colours::Rgb(const PixelSpan & samples, const Box & box, PixelBuffer & room) const
{
  if (samples.type == SampleType::UInt8 && samples.channels == 3 && samples.box.Size(0) == box.Size(0))
  {
    return PixelSpan::Of(samples.At(box.lower), box, 3);
  }
  const PixelSpan  rgb = room.Reset(box, SampleType::UInt8, 3);
  const Coordinate step = samples.channels >= 3 ? 1 : 0;
  WithSampleType(samples.type, [&, width = box.Size(0), channels = samples.channels, scale = 255 / m_White](auto zero) {
    for (const Index row : Rows(box))
    {
      const auto *   values = samples.At<decltype(zero)>(row);
      std::uint8_t * result = rgb.At(row);
      for (Coordinate k = 0; k < 3 * width; ++k)
      {
        const auto value = values[k / 3 * channels + k % 3 * step];
        if constexpr (std::is_same_v<decltype(zero), std::uint8_t>)
        {
          result[k] = value;
        }
        else
        {
          result[k] = ConvertPixel<std::uint8_t>(static_cast<double>(value) * scale);
        }
      }
    }
  });
  return rgb;
}

BitImage
Colours::Separate(const PixelSpan & picture, const PixelSpan & grey, bool findsColour, bool withEdge) const
{
  PixelBuffer     room;
  const PixelSpan rgb = Rgb(picture, grey.box, room);
  ComputeLuma(rgb.first, grey.box.Count(), grey.first);
  BitImage coloured = findsColour ? m_Tint.FindColour(rgb.first, grey, withEdge) : BitImage(grey.box);
  m_Tint.ToGrey(grey);
  return coloured;
}

void
Colours::Relight(const PixelSpan & samples,
                 const PixelSpan & before,
                 const PixelSpan & after,
                 const PixelSpan & tissue,
                 float             share,
                 const Box &       box,
                 const PixelSpan & result) const
{
  const Coordinate width = box.Size(0);
  const Coordinate channels = samples.channels;
  const auto       changeOf = [&](const Index & row) {
    return Tint::Change{ before.At(row), after.At(row), width, tissue ? tissue.At(row) : nullptr, share };
  };
  if (samples.type == SampleType::UInt8 && result.type == SampleType::UInt8 && channels >= 3)
  {
    CopyPixels(samples, result, box);
    for (const Index row : Rows(box))
    {
      m_Tint.Relight(changeOf(row), channels, result.At(row));
    }
    return;
  }
  // Other types move by as much as their 8-bit likeness does.
  PixelBuffer  room;
  PixelBuffer  wide;
  const double step = m_White / 255;
  for (const Index row : Rows(box))
  {
    const Box                 line = BoxAt(row).WithAxisOf(box, 0);
    const std::uint8_t *      old = Rgb(samples, line, room).first;
    std::vector<std::uint8_t> lit(old, old + 3 * width);
    m_Tint.Relight(changeOf(row), 3, lit.data());
    CopyPixels(samples, wide.Reset(line, SampleType::Float64, channels), line);
    auto * values = wide.Span().At<double>(row);
    for (Coordinate k = 0; k < 3 * width; ++k)
    {
      if (lit[k] != old[k] && (channels >= 3 || k % 3 == 0))
      {
        double &     value = values[k / 3 * channels + k % 3];
        const double moved = std::clamp(value + (lit[k] - old[k]) * step, 0.0, std::max(m_White, value));
        // The rounding to 8 bits must not carry a value out of the input's range.
        const double within = std::min(std::max(moved, std::min(m_Range[0], value)), std::max(m_Range[1], value));
        value = std::abs(within - moved) < 0.999 * step ? within : moved;
      }
    }
    CopyPixels(wide.Span(), result, line);
  }
}
} // namespace despeckle
