#include "despeckleFrameReader.h"

#include "despeckleScanArea.h"
#include "despeckleSurvey.h"

#include <atomic>

namespace despeckle
{
namespace
{
BitImage
AllowedBy(const Hints & hints, const Index & size)
{
  BitImage views(size[0], size[1]);
  BitImage excluded = views;
  for (const Box & box : hints.views)
  {
    views.Add(box);
  }
  for (const Box & box : hints.excluded)
  {
    excluded.Add(box);
  }
  return hints.views.empty() ? ~excluded : views - excluded;
}

void
ForEach(Coordinate count, const Workers & workers, const std::function<void(Coordinate)> & work)
{
  std::atomic<Coordinate> next{ 0 };
  workers.Share(count, [&](std::size_t) {
    for (Coordinate k = next++; k < count; k = next++)
    {
      work(k);
    }
  });
}

/** Copies the box into `room`, unless it lies there. */
PixelSpan
Kept(const PixelSpan & pixels, const Box & box, PixelBuffer & room)
{
  if (!pixels || pixels.first == room.Span().first)
  {
    return pixels;
  }
  PixelBuffer copy(box, pixels.type, pixels.channels);
  CopyPixels(pixels, copy.Span(), box);
  room = std::move(copy);
  return room.Span();
}
} // namespace

FrameReader::FrameReader(Source source, Masking masking, const Workers & workers)
  : m_Source(std::move(source))
  , m_Masking(std::move(masking))
  , m_Allowed(ReadsWholeSlices() ? AllowedBy(m_Source.hints, m_Source.layout.size) : BitImage(0, 0))
{
  const Layout & layout = m_Source.layout;
  if (layout.channels > 4 || (m_Source.hints.mayBeVectors && layout.type != SampleType::UInt8))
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
    m_Guide = std::make_unique<FrameReader>(std::move(colours), Masking(), workers);
  }
  const Coordinate count = layout.IsVolume() ? 1 : std::min(layout.frames, Survey::SampleFrames);
  const bool       spreads = !layout.IsVolume() && m_Source.access != Source::Access::InOrder;
  for (Coordinate k = 0; k < count; ++k)
  {
    m_SampleTimes.push_back(spreads ? Survey::SampleFrame(k, count, layout.frames) : k);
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
  const auto         count = static_cast<Coordinate>(samples.size());
  const bool shares = m_Source.access == Source::Access::Slices && m_Masking.source.access == Source::Access::Slices;
  ForEach(count, shares ? workers : Workers(), [&](Coordinate k) {
    Frame & frame = samples[k];
    Fetch(m_SampleTimes[k], middle, frame);
    if (!shares)
    {
      frame.samples = Kept(frame.samples, frame.box, frame.sampleRoom);
      frame.masked.mask = Kept(frame.masked.mask, frame.box, frame.maskRoom);
    }
  });
  if (layout.channels > 1)
  {
    m_Colours.emplace(samples[count / 2].samples.Slice(middle.lower[2]), m_Allowed);
  }
  ForEach(count, workers, [&](Coordinate k) { Complete(samples[k], {}); });
  m_Samples = std::move(samples);
}

bool
FrameReader::MayHaveGaps() const
{
  return m_Masking.mode != Masking::Mode::None || (!m_Colours && IsFloating(m_Source.layout.type));
}

bool
FrameReader::ReadsWholeSlices() const
{
  return m_Source.access != Source::Access::Boxes || m_Masking.mode == Masking::Mode::Automatic ||
         m_Source.layout.channels > 1;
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
  Masked & masked = frame.masked;
  masked.grey = m_Colours ? frame.lumaRoom.Reset(frame.box) : frame.samples;
  const bool finds = m_Masking.mode == Masking::Mode::Automatic;
  if (finds)
  {
    masked.mask = frame.maskRoom.Reset(frame.box);
  }
  if (m_Guide)
  {
    Frame room;
    CopyPixels(m_Guide->Read(frame.time, frame.box, room, workers).masked.mask, masked.mask, frame.box);
  }
  else if (finds || m_Colours)
  {
    ForEach(frame.box.Size(2), workers, [&](Coordinate slice) {
      const Coordinate z = frame.box.lower[2] + slice;
      const PixelSpan  grey = masked.grey.Slice(z);
      PixelBuffer      room;
      const PixelSpan  rgb = m_Colours ? m_Colours->Rgb(frame.samples.Slice(z), grey.box, room) : PixelSpan();
      if (rgb)
      {
        ComputeLuma(rgb.first, grey.box.Count(), grey.first);
      }
      if (finds)
      {
        FindTissue(grey, rgb, masked.mask.Slice(z).first);
      }
    });
  }
}

void
FrameReader::FindTissue(const PixelSpan & grey, const PixelSpan & rgb, std::uint8_t * mask) const
{
  ScanAreaHints hints{ m_Allowed, std::nullopt, m_Source.hints.lossy };
  if (m_Colours)
  {
    hints.colour = m_Colours->GetTint().FindColour(rgb.first, grey);
  }
  if (m_Source.layout.IsVolume())
  {
    const BitImage scanned = FindScannedVoxels(grey) & m_Allowed;
    (hints.colour ? scanned - *hints.colour : scanned).ToBytes(mask);
  }
  else
  {
    FindScanArea(grey, hints).ToBytes(mask);
  }
}
} // namespace despeckle
