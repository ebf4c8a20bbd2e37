#include "despeckleStackSamples.h"

#include "despeckleFrameReader.h"

namespace despeckle
{
std::vector<Frame>
SampleSlicesOf(const Source & source, const std::optional<Colours> & colours)
{
  std::vector<Frame> slices;
  for (const Coordinate z : SpreadSamples(source.layout.size[2]))
  {
    Frame & slice = slices.emplace_back();
    slice.box = source.layout.Whole().box.WithAxisOf(BoxAt({ 0, 0, z }), 2);
    slice.samples = source.read(0, slice.box, slice.sampleRoom);
    slice.KeepPixels();
    slice.FindGrey(colours, true, false, {});
  }
  return slices;
}

std::vector<PixelSpan>
GreysOf(const std::vector<Frame> & frames)
{
  std::vector<PixelSpan> greys(frames.size());
  std::transform(frames.begin(), frames.end(), greys.begin(), [](const Frame & frame) {
    return frame.masked.grey.Slice(frame.box.lower[2]);
  });
  return greys;
}

bool
IsScreenRecording(const Source & source, const Masking & masking)
{
  const Layout & layout = source.layout;
  const bool     isPlaced = source.geometry.spacing[2] != 1 || source.geometry.origin[2] != 0;
  if (masking.mode != Masking::Mode::Automatic || !layout.IsVolume() || layout.frames > 1 || isPlaced ||
      source.access == Source::Access::InOrder || !IsGreyOrColour(source))
  {
    return false;
  }
  std::optional<Colours> colours;
  if (layout.channels > 2)
  {
    // Only the brightness counts, so no tint is learned.
    PixelBuffer     room;
    const Index     middle{ 0, 0, layout.size[2] / 2 };
    const PixelSpan picture = source.read(0, layout.Whole().box.WithAxisOf(BoxAt(middle), 2), room).Slice(middle[2]);
    colours.emplace(picture, BitImage(picture.box));
  }
  return ShowScreen(GreysOf(SampleSlicesOf(source, colours)), source.hints, masking.weights);
}
} // namespace despeckle
