#include "despeckleMasked.h"

#include "despeckleByteLevels.h"
#include "despeckleBytes.h"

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
} // namespace despeckle
