#ifndef despeckleDicomSamples_h
#define despeckleDicomSamples_h

#include "despeckleDicomHeader.h"

namespace despeckle::dicom
{
class Palette;

/** How the samples of a frame lie once it is decompressed. */
struct SampleLayout
{
  enum class Colour
  {
    Grey,
    InvertedGrey,
    Palette,
    Rgb,
    YbrFull,
    YbrPartial
  };
  enum class Order
  {
    ByPixel,
    ByPlane,
    PairsSharingChroma
  };

  /** As in the file: a palette has one channel. */
  FrameFormat format;
  unsigned    highBit{ 7 };
  Colour      colour{};
  Order       order{};

  std::size_t
  ByteCount() const
  {
    return order == Order::PairsSharingChroma ? format.PixelCount() * 2 : format.ByteCount();
  }

  /** The bits below those that are stored. */
  unsigned
  Shift() const
  {
    return highBit + 1 - format.bitsStored;
  }

  /** What ToFrame() makes of them. */
  FrameFormat
  FrameFormatOf() const
  {
    return colour == Colour::Palette ? FrameFormat{ format.width, format.height, 3 } : format;
  }
};

/** Converts samples to a frame as FrameFormat describes it. */
void
ToFrame(const std::uint8_t * samples, const SampleLayout & layout, const Palette * palette, void * frame);

/** Whether a frame is its own samples. */
bool
NeedsNoConversion(const FrameFormat & format, bool inverted);

/** Makes a frame fit to be stored: within its bits, and inverted again for MONOCHROME1. */
Bytes
ToSamples(const void * frame, const FrameFormat & format, bool inverted);
} // namespace despeckle::dicom

#endif
