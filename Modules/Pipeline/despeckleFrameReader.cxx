#include "despeckleFrameReader.h"

#include "despeckleStackSamples.h"
#include "despeckleSurvey.h"

#include <numeric>

namespace despeckle
{
std::vector<Coordinate>
SpreadSamples(Coordinate frames)
{
  std::vector<Coordinate> times;
  for (Coordinate k = 0, count = std::min(frames, Survey::SampleFrames); k < count; ++k)
  {
    times.push_back(Survey::SampleFrame(k, count, frames));
  }
  return times;
}

bool
IsGreyOrColour(const Source & source)
{
  const Layout & layout = source.layout;
  const bool     isGreyWithAlpha = layout.channels == 2 && !IsSigned(layout.type);
  return layout.channels <= 4 && (!source.hints.mayBeVectors || layout.type == SampleType::UInt8 || isGreyWithAlpha);
}

FrameReader::FrameReader(Source source, Masking masking, const Workers & workers)
  : m_Source(std::move(source))
  , m_Masking(std::move(masking))
{
  const Layout & layout = m_Source.layout;
  if (!IsGreyOrColour(m_Source))
  {
    throw std::runtime_error("its pixels have " + std::to_string(layout.channels) +
                             " components, and are neither grey nor colour");
  }
  if (m_Masking.source.read)
  {
    m_Masking.source = Regrouped(std::move(m_Masking.source), layout.size[2]);
  }
  if (m_Masking.source.read && m_Masking.mode == Masking::Mode::Automatic)
  {
    Source colours = m_Masking.source;
    colours.hints = m_Source.hints;
    m_Guide = std::make_unique<FrameReader>(
      std::move(colours), Masking(Masking::Mode::Automatic, {}, m_Masking.weights), workers);
  }
  m_SampleTimes = SpreadSamples(layout.IsVolume() ? 1 : layout.frames);
  if (m_Source.access == Source::Access::InOrder)
  {
    std::iota(m_SampleTimes.begin(), m_SampleTimes.end(), 0);
  }
  if (ReadsWholeSlices())
  {
    ReadSamples(workers);
  }
}

void
FrameReader::ReadSamples(const Workers & workers)
{
  const Layout &     layout = m_Source.layout;
  const Box          middle = layout.Whole().box.WithAxisOf(BoxAt({ 0, 0, layout.size[2] / 2 }), 2);
  std::vector<Frame> samples(m_SampleTimes.size());
  const bool shares = m_Source.access == Source::Access::Slices && m_Masking.source.access == Source::Access::Slices;
  (shares ? workers : Workers()).ForEach(samples.size(), [&](std::size_t k, std::size_t) {
    Frame & frame = samples[k];
    Fetch(m_SampleTimes[k], middle, frame);
    if (!shares)
    {
      frame.KeepPixels();
    }
  });
  if (layout.channels > 2)
  {
    const PixelSpan picture = samples[samples.size() / 2].samples.Slice(middle.lower[2]);
    m_Colours.emplace(picture, AllowedBy(m_Source.hints, picture.box));
  }
  const bool finds = m_Masking.mode == Masking::Mode::Automatic && !m_Guide;
  if (finds && layout.IsVolume())
  {
    // A probe gives its volume once, and whole.
    const bool isHeld = m_Source.access == Source::Access::InOrder;
    PrepareFinder(SampleSlicesOf(isHeld ? SourceOf(samples[0].samples) : m_Source, m_Colours), workers);
  }
  workers.ForEach(samples.size(), [&](std::size_t k, std::size_t) { FindGrey(samples[k], {}); });
  if (finds && !layout.IsVolume())
  {
    PrepareFinder(samples, workers);
  }
  workers.ForEach(samples.size(), [&](std::size_t k, std::size_t) { FindTissue(samples[k], {}); });
  m_Samples = std::move(samples);
}

void
FrameReader::PrepareFinder(const std::vector<Frame> & pictures, const Workers & workers)
{
  const std::vector<PixelSpan> greys = GreysOf(pictures);
  if (m_Source.layout.IsVolume() && !ShowScreen(greys, m_Source.hints, m_Masking.weights))
  {
    m_VolumeFinder.emplace(greys, m_Source.hints, m_Masking.weights);
    return;
  }
  BitImage coloured(greys[0].box);
  for (const Frame & picture : pictures)
  {
    coloured = m_Colours ? coloured | picture.coloured[0] : coloured;
  }
  m_Finder.emplace(greys, coloured, m_Source.hints, m_Masking.weights, workers);
}

bool
FrameReader::MayHaveGaps() const
{
  return m_Masking.mode != Masking::Mode::None || (!m_Colours && IsFloating(m_Source.layout.type));
}

bool
FrameReader::PrefersOrder() const
{
  return m_Source.access == Source::Access::InOrder || m_Source.access == Source::Access::Sequential ||
         m_Masking.source.access == Source::Access::Sequential;
}

bool
FrameReader::ReadsWholeSlices() const
{
  return m_Source.access != Source::Access::Boxes || m_Masking.mode == Masking::Mode::Automatic ||
         m_Source.layout.channels > 1 || m_Source.hints.signal == Hints::Signal::BMode;
}

Box
FrameReader::Widened(const Box & box) const
{
  const Box whole = m_Source.layout.Whole().box;
  if (m_Source.access == Source::Access::InOrder)
  {
    return whole;
  }
  return ReadsWholeSlices() ? whole.WithAxisOf(box, 2) : box;
}

const Frame &
FrameReader::Read(Coordinate time, const Box & box, Frame & room, const Workers & workers) const
{
  if (const Frame * known = Fetch(time, box, room))
  {
    return *known;
  }
  Complete(room, workers);
  return room;
}

const Frame *
FrameReader::Fetch(Coordinate time, const Box & box, Frame & room) const
{
  for (const Frame & sample : m_Samples)
  {
    if (sample.Holds(time, box))
    {
      return &sample;
    }
  }
  if (room.Holds(time, box))
  {
    return &room;
  }
  room.time = -1;
  room.box = Widened(box);
  // The mask goes first, since in a host's pipeline its source may read, and so move or release, the image's pixels.
  room.masked.mask =
    m_Masking.mode == Masking::Mode::Given ? m_Masking.source.read(time, room.box, room.maskRoom) : PixelSpan();
  room.samples = m_Source.read(time, room.box, room.sampleRoom);
  room.time = time;
  return nullptr;
}

void
FrameReader::Complete(Frame & frame, const Workers & workers) const
{
  FindGrey(frame, workers);
  FindTissue(frame, workers);
}

std::vector<Box>
FrameReader::Views() const
{
  if (m_Masking.mode != Masking::Mode::Automatic)
  {
    return {};
  }
  if (m_Guide)
  {
    return m_Guide->Views();
  }
  return m_Finder ? m_Finder->Views() : m_Source.hints.views;
}

void
FrameReader::FindGrey(Frame & frame, const Workers & workers) const
{
  frame.FindGrey(m_Colours, m_Masking.mode == Masking::Mode::Automatic, m_VolumeFinder.has_value(), workers);
}

void
FrameReader::FindTissue(Frame & frame, const Workers & workers) const
{
  if (m_Masking.mode != Masking::Mode::Automatic)
  {
    return;
  }
  if (m_Guide)
  {
    frame.masked.mask = frame.maskRoom.Reset(frame.box);
    Frame room;
    CopyPixels(m_Guide->Read(frame.time, frame.box, room, workers).masked.mask, frame.masked.mask, frame.box);
    return;
  }
  const auto find = [this](const PixelSpan & grey, const BitImage & coloured) {
    return m_Finder ? m_Finder->Find(grey, coloured) : m_VolumeFinder.value().Find(grey, coloured);
  };
  frame.FindTissue(find, workers);
}
} // namespace despeckle
