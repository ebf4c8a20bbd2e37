#include "despeckleMasked.h"

#include "despeckleByteLevels.h"
#include "despeckleBytes.h"

#include <numeric>

namespace despeckle
{
void
Masked::Read(const Index & at, Coordinate count, float * result) const
{
  ReadFloats(grey, at, count, result);
  if (scale != 1)
  {
    std::transform(result, result + count, result, [&](float level) { return Rescaled(level, scale); });
  }
  if (MayHaveGaps())
  {
    MarkGaps(MaskAt(at), count, result);
  }
}

void
Blend::Write(const Index & at, Coordinate count, const std::uint8_t * mask, const float * filtered) const
{
  if (originals.type != result.type)
  {
    const PixelBuffer row(BoxAt(at).Grown({}, { count - 1, 0, 0 }), SampleType::Float64);
    CopyPixels(originals, row.Span(), row.Bounds());
    Blend{ row.Span(), row.Span(), share, scale }.Write(at, count, mask, filtered);
    CopyPixels(row.Span(), result, row.Bounds());
  }
  else if (result.type == SampleType::UInt8 && scale == 1)
  {
    BlendBytes(originals.At(at), mask, filtered, share, count, result.At(at));
  }
  else
  {
    WithSampleType(result.type, [&, weight = static_cast<double>(share)](auto zero) {
      using Sample = decltype(zero);
      const auto * before = originals.At<Sample>(at);
      auto *       after = result.At<Sample>(at);
      for (Coordinate x = 0; x < count; ++x)
      {
        const double blend = (1 - weight) * static_cast<double>(before[x]) + weight * (filtered[x] / scale);
        const bool   tissue = (mask == nullptr || mask[x] != 0) && std::isfinite(blend);
        after[x] = tissue ? ConvertPixel<Sample>(blend) : before[x];
      }
    });
  }
}

Box
TissueBounds(const Masked & input, const Box & within)
{
  if (!input.mask || within.Empty())
  {
    return within;
  }
  const Coordinate          width = within.Size(0);
  std::vector<std::uint8_t> columns(width);
  Box                       bounds;
  for (const Index row : Rows(within))
  {
    // With no early end, the compiler makes these into vectors.
    const std::uint8_t * flags = input.MaskAt(row);
    const auto           either = [](std::uint8_t a, std::uint8_t b) { return static_cast<std::uint8_t>(a | b); };
    if (std::accumulate(flags, flags + width, std::uint8_t{}, either) != 0)
    {
      std::transform(flags, flags + width, columns.begin(), columns.begin(), either);
      bounds = bounds.Union(BoxAt(row));
    }
  }
  if (!bounds.Empty())
  {
    const auto isTissue = [](std::uint8_t flag) { return flag != 0; };
    bounds.lower[0] = within.lower[0] + (std::find_if(columns.begin(), columns.end(), isTissue) - columns.begin());
    bounds.upper[0] = within.upper[0] - (std::find_if(columns.rbegin(), columns.rend(), isTissue) - columns.rbegin());
  }
  return bounds;
}

Outline
TissueOutline(const Masked & input, const Box & bounds)
{
  if (!input.mask || bounds.Size(2) > 1)
  {
    return {};
  }
  const Coordinate width = bounds.Size(0);
  const Coordinate most = width + bounds.Size(1);
  Outline          outline{ most, most, most, most };
  for (const Index row : Rows(bounds))
  {
    const auto           isTissue = [](std::uint8_t flag) { return flag != 0; };
    const std::uint8_t * flags = input.MaskAt(row);
    const auto           last = std::make_reverse_iterator(flags + width);
    const Coordinate     left = std::find_if(flags, flags + width, isTissue) - flags;
    const Coordinate     right = std::find_if(last, last + width, isTissue) - last;
    const Coordinate     above = row[1] - bounds.lower[1];
    const Coordinate     below = bounds.upper[1] - 1 - row[1];
    if (left < width)
    {
      outline = { std::min(outline.topLeft, left + above),
                  std::min(outline.topRight, right + above),
                  std::min(outline.bottomLeft, left + below),
                  std::min(outline.bottomRight, right + below) };
    }
  }
  return outline;
}
} // namespace despeckle
