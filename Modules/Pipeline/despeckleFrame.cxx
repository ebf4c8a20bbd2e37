#include "despeckleFrame.h"

namespace despeckle
{
namespace
{
/** Copies the box into `room`, unless it lies there. */
PixelSpan
Kept(const PixelSpan & pixels, const Box & box, PixelBuffer & room)
{
  if (!pixels || pixels.first == room.Span().first)
  {
    return pixels;
  }
  room = CopyOf(pixels, box);
  return room.Span();
}
} // namespace

void
Frame::KeepPixels()
{
  samples = Kept(samples, box, sampleRoom);
  masked.mask = Kept(masked.mask, box, maskRoom);
}

void
Frame::FindGrey(const std::optional<Colours> & colours, bool findsColour, bool isVolume, const Workers & workers)
{
  masked.grey = colours ? lumaRoom.Reset(box) : samples;
  if (samples.channels == 2)
  {
    masked.grey = lumaRoom.Reset(box, samples.type);
    CopyChannel(samples, 0, masked.grey, 0, box);
  }
  coloured.assign(colours ? box.Size(2) : 0, {});
  workers.ForEach(coloured.size(), [&](std::size_t slice, std::size_t) {
    const Coordinate z = box.lower[2] + static_cast<Coordinate>(slice);
    coloured[slice] = colours->Separate(samples.Slice(z), masked.grey.Slice(z), findsColour, !isVolume);
  });
}

void
Frame::FindTissue(const std::function<BitImage(const PixelSpan &, const BitImage &)> & find, const Workers & workers)
{
  masked.mask = maskRoom.Reset(box);
  workers.ForEach(box.Size(2), [&](std::size_t slice, std::size_t) {
    const Coordinate z = box.lower[2] + static_cast<Coordinate>(slice);
    const PixelSpan  grey = masked.grey.Slice(z);
    const BitImage   own = coloured.empty() ? BitImage(grey.box) : std::move(coloured[slice]);
    find(grey, own).ToBytes(masked.mask.Slice(z).first);
  });
}
} // namespace despeckle
