#include "despeckleDicomSamples.h"

#include "despeckleDicomPalette.h"
#include "despeckleRgb.h"

#include <algorithm>
#include <cstring>

namespace despeckle::dicom
{
namespace
{
/** Calls `take(k, value)` with the stored bits of each sample, as a number. */
template <typename TTake>
void
ForEachValue(const std::uint8_t * samples,
             const FrameFormat &  format,
             unsigned             shift,
             unsigned             bits,
             const TTake &        take)
{
  const int signBit = format.isSigned ? 1 << (bits - 1) : 0;
  for (std::size_t k = 0; k < format.PixelCount(); ++k)
  {
    std::uint16_t word = samples[k];
    if (format.bitsAllocated == 16)
    {
      std::memcpy(&word, samples + 2 * k, 2);
    }
    take(k, (((word >> shift) & ((1 << bits) - 1)) ^ signBit) - signBit);
  }
}

void
Store(int value, const FrameFormat & format, bool inverted, std::uint8_t * samples, std::size_t k)
{
  const auto word = static_cast<std::uint16_t>(inverted ? format.LowestValue() + format.HighestValue() - value : value);
  if (format.bitsAllocated == 16)
  {
    std::memcpy(samples + 2 * k, &word, 2);
  }
  else
  {
    samples[k] = static_cast<std::uint8_t>(word);
  }
}

Bytes
Interleaved(const std::uint8_t * samples, const SampleLayout & layout)
{
  const std::size_t count = layout.format.PixelCount();
  const bool        byPlane = layout.order == SampleLayout::Order::ByPlane;
  Bytes             pixels(3 * count);
  for (std::size_t k = 0; k < count; ++k)
  {
    // Two pixels are Y, Y, Cb, Cr. A last lone pixel takes the chroma before it.
    const std::size_t pair = std::min(k / 2, count / 2 - 1) * 4;
    pixels[3 * k] = samples[byPlane ? k : k / 2 * 4 + k % 2];
    pixels[3 * k + 1] = samples[byPlane ? count + k : pair + 2];
    pixels[3 * k + 2] = samples[byPlane ? 2 * count + k : pair + 3];
  }
  return pixels;
}
} // namespace

bool
NeedsNoConversion(const FrameFormat & format, bool inverted)
{
  return format.channels == 3 || (format.bitsStored == format.bitsAllocated && !inverted);
}

void
ToFrame(const std::uint8_t * samples, const SampleLayout & layout, const Palette * palette, void * frame)
{
  using Colour = SampleLayout::Colour;
  auto *              result = static_cast<std::uint8_t *>(frame);
  const FrameFormat & format = layout.format;
  const unsigned      shift = layout.Shift();
  const bool          inverted = layout.colour == Colour::InvertedGrey;
  if (layout.colour == Colour::Palette)
  {
    ForEachValue(samples, format, shift, format.bitsStored, [&](std::size_t k, int index) {
      palette->Look(index, result + 3 * k);
    });
  }
  else if (format.channels == 3 && layout.order != SampleLayout::Order::ByPixel)
  {
    SampleLayout byPixel = layout;
    byPixel.order = SampleLayout::Order::ByPixel;
    ToFrame(Interleaved(samples, layout).data(), byPixel, nullptr, frame);
  }
  else if (format.channels == 3 && layout.colour != Colour::Rgb)
  {
    YbrToRgb(samples, static_cast<Coordinate>(format.PixelCount()), layout.colour == Colour::YbrPartial, result);
  }
  else if (NeedsNoConversion(format, inverted))
  {
    std::copy_n(samples, format.ByteCount(), result);
  }
  else
  {
    ForEachValue(samples, format, shift, format.bitsStored, [&](std::size_t k, int value) {
      Store(value, format, inverted, result, k);
    });
  }
}

Bytes
ToSamples(const void * frame, const FrameFormat & format, bool inverted)
{
  const auto * values = static_cast<const std::uint8_t *>(frame);
  Bytes        samples(values, values + format.ByteCount());
  if (!NeedsNoConversion(format, inverted))
  {
    ForEachValue(values, format, 0, format.bitsAllocated, [&](std::size_t k, int value) {
      Store(std::clamp(value, format.LowestValue(), format.HighestValue()), format, inverted, samples.data(), k);
    });
  }
  return samples;
}
} // namespace despeckle::dicom
