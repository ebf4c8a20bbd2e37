#include "despeckleBMode.h"

#include "despeckleFrameReader.h"

#include <cstring>

namespace despeckle
{
namespace
{
using Signal = Hints::Signal;

bool
IsInterleaved(Signal signal)
{
  return signal == Signal::IqPairs || signal == Signal::IqRows;
}

/** A whole slice, counted through all frames, with any I and Q as its channels. It lies in `room`, at depth 0. */
PixelSpan
ReadEchoes(const Source & raw, Coordinate slice, PixelBuffer & room)
{
  const Layout &  layout = raw.layout;
  const Signal    signal = raw.hints.signal;
  const Index     depth{ 0, 0, slice % layout.size[2] };
  const Box       whole = Box::OfSize(layout.size[0], layout.size[1]);
  PixelBuffer     storedRoom;
  const PixelSpan stored = raw.read(slice / layout.size[2], whole.Shifted(depth), storedRoom).Slice(depth[2]);
  if (!IsInterleaved(signal))
  {
    CopyPixels(stored, room.Reset(whole, layout.type, layout.channels), whole);
    return room.Span();
  }
  const PixelSpan pairs = room.Reset({ {}, BModeSize(whole.upper, signal) }, layout.type, 2);
  const Index     toQ = AlongAxis(1, signal == Signal::IqPairs ? 0 : 1);
  for (const Index at : Positions(pairs.box))
  {
    for (Coordinate part = 0; part < 2; ++part)
    {
      const Index from{ at[0] + (at[0] + part) * toQ[0], at[1] + (at[1] + part) * toQ[1], 0 };
      std::memcpy(pairs.At(at) + part * stored.PixelBytes(), stored.At(from), stored.PixelBytes());
    }
  }
  return pairs;
}

bool
HasRawValues(const Source & source)
{
  const Layout & layout = source.layout;
  if (!IsSigned(layout.type) || layout.channels > 2 || source.access == Source::Access::InOrder)
  {
    return false;
  }
  // A host that streams is asked for no more than it takes to see a wave.
  const Index middle{ layout.size[0] / 2, layout.size[1] / 2, layout.size[2] / 2 };
  const Box   part = layout.Whole().box.Intersection(BoxAt(middle).Grown({ 512, 128, 0 }));
  PixelBuffer room;
  PixelBuffer values(part, layout.type, layout.channels);
  CopyPixels(source.read(layout.frames / 2, part, room), values.Span(), part);
  if (LooksLikeRawEchoes(values.Span()))
  {
    return true;
  }
  const std::vector<float> samples = layout.channels == 2 ? ToFloats(values.Span()) : std::vector<float>();
  for (std::size_t alpha = 1; alpha < samples.size(); alpha += 2)
  {
    if (samples[alpha] < 0)
    {
      throw std::runtime_error("its pixels have 2 components, and are neither grey with alpha nor I and Q");
    }
  }
  return false;
}
} // namespace

Index
BModeSize(Index raw, Hints::Signal signal)
{
  raw[signal == Signal::IqPairs ? 0 : 1] /= IsInterleaved(signal) ? 2 : 1;
  return raw;
}

std::optional<EnvelopeDetector>
DetectorFor(const Source & source, const Settings & settings)
{
  const Layout & layout = source.layout;
  const Signal   signal = source.hints.signal;
  const bool     onlyDetects = MethodOf(settings).readsRadioFrequency;
  const bool     isRaw = onlyDetects || signal >= Signal::RfLines;
  if (settings.strength == 0 || signal == Signal::BMode ||
      !(isRaw || (signal == Signal::Unknown && HasRawValues(source))))
  {
    return std::nullopt;
  }
  const Index size = BModeSize(layout.size, signal);
  if (layout.channels > (IsInterleaved(signal) || !IsSigned(layout.type) ? 1 : 2) || size[0] * size[1] == 0)
  {
    throw std::runtime_error("its pixels are neither RF lines nor pairs of I and Q");
  }
  const bool               isOfPlus = signal == Signal::RfLines || IsInterleaved(signal);
  EchoSamples              samples{ {}, isOfPlus ? LineAxis::X : LineAxis::Automatic };
  const auto               numbers = SpreadSamples(layout.StackSize()[2]);
  std::vector<PixelBuffer> rooms(numbers.size());
  for (std::size_t k = 0; k < numbers.size(); ++k)
  {
    samples.slices.push_back(ReadEchoes(source, numbers[k], rooms[k]));
  }
  return onlyDetects ? OptionsFor(settings, MethodOf(settings)).prepareDetector(samples)
                     : EnvelopeOptions().Prepare(samples);
}

void
CallBMode(Source & source)
{
  source.hints.signal = Signal::BMode;
  source.hints.mayBeVectors = false;
  source.hints.padding.reset();
  source.metadata.rescale = {};
  source.metadata.significantBits = 0;
  for (auto & [key, value] : source.metadata.tags)
  {
    value = key == ImageTypeKey ? BModeType : value;
  }
}

Source
Detected(const Source & raw, EnvelopeDetector detector, const Settings & settings)
{
  const Layout layout{ BModeSize(raw.layout.size, raw.hints.signal),
                       raw.layout.frames,
                       MethodOf(settings).readsRadioFrequency ? SampleType::Float32 : SampleType::UInt8 };
  const auto   read = [=, detector = std::move(detector)](Coordinate first, Coordinate end, std::uint8_t * slices) {
    PixelBuffer room;
    for (Coordinate slice = first; slice < end; ++slice, slices += layout.SliceBytes())
    {
      const PixelSpan echoes = ReadEchoes(raw, slice, room);
      detector.Detect(echoes, { slices, echoes.box, layout.type });
    }
  };
  Source source = raw;
  source.layout = layout;
  source.read = SourceOf(layout, read).read;
  CallBMode(source);
  return source;
}

Source
AsBMode(Source source, const Settings & settings)
{
  if (std::optional<EnvelopeDetector> detector = DetectorFor(source, settings))
  {
    return Detected(source, std::move(*detector), settings);
  }
  if (source.hints.signal == Signal::Unknown && settings.strength > 0)
  {
    source.hints.signal = Signal::Picture;
  }
  return source;
}
} // namespace despeckle
