#include "despeckleSource.h"

#include "despeckleNumbers.h"

namespace despeckle
{
const char *
KindOf(const Layout & layout)
{
  if (layout.IsVolume())
  {
    return "volume";
  }
  return layout.frames > 1 ? "clip" : "picture";
}

void
ForgetImpossibleTimes(Metadata & metadata)
{
  if (metadata.times && !Times::IsPossibleStep(metadata.times.MeanStep()))
  {
    metadata.notes.push_back("no scanner has a frame time of " + FormatNumber(metadata.times.MeanStep()) +
                             " s, so it counts as unknown");
    metadata.times = {};
  }
}

Hints::Signal
SignalOf(const std::string & imageType)
{
  if (imageType == "RF_IQ_LINE" || imageType == "RF_I_LINE_Q_LINE")
  {
    return imageType == "RF_IQ_LINE" ? Hints::Signal::IqPairs : Hints::Signal::IqRows;
  }
  return imageType == "RF_REAL" ? Hints::Signal::RfLines : Hints::Signal::Unknown;
}

std::string
ValueOf(const Metadata::Tags & tags, const std::string & key)
{
  const auto found = std::find_if(tags.begin(), tags.end(), [&](const auto & tag) { return tag.first == key; });
  return found != tags.end() ? found->second : "";
}

Source
SourceOf(const PixelSpan & pixels)
{
  return { { pixels.box.upper, 1, pixels.type, pixels.channels },
           [pixels](Coordinate, const Box &, PixelBuffer &) { return pixels; } };
}

Source
SourceOf(const Layout & layout, std::function<void(Coordinate, Coordinate, std::uint8_t *)> read)
{
  return { layout, [layout, read = std::move(read)](Coordinate time, const Box & box, PixelBuffer & room) {
            const PixelSpan  slices = room.Reset(layout.Whole().box.WithAxisOf(box, 2), layout.type, layout.channels);
            const Coordinate before = time * layout.size[2];
            read(before + box.lower[2], before + box.upper[2], slices.first);
            return slices;
          } };
}

Source
Regrouped(Source source, Coordinate depth)
{
  const Layout stored = source.layout;
  if (depth == stored.size[2])
  {
    return source;
  }
  source.layout.size[2] = depth;
  source.layout.frames = stored.StackSize()[2] / depth;
  // The third axis of space has become time.
  source.geometry.dimensions = depth == 1 ? 2 : source.geometry.dimensions;
  source.read = [stored, depth, read = std::move(source.read)](Coordinate time, const Box & box, PixelBuffer & room) {
    const auto readSlice = [&](Coordinate z, PixelBuffer & sliceRoom) {
      const Coordinate slice = time * depth + z;
      const Index      own{ 0, 0, slice % stored.size[2] };
      return read(slice / stored.size[2], box.WithAxisOf(BoxAt(own), 2), sliceRoom).Slice(own[2]).Moved({ 0, 0, z });
    };
    if (box.Size(2) == 1)
    {
      return readSlice(box.lower[2], room);
    }
    const PixelSpan gathered = room.Reset(box, stored.type, stored.channels);
    PixelBuffer     sliceRoom;
    for (Coordinate z = box.lower[2]; z < box.upper[2]; ++z)
    {
      CopyPixels(readSlice(z, sliceRoom), gathered, box.WithAxisOf(BoxAt({ 0, 0, z }), 2));
    }
    return gathered;
  };
  return source;
}
} // namespace despeckle
