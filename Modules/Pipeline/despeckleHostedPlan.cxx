#include "despeckleHostedPlan.h"

#include "despeckleStackSamples.h"

namespace despeckle
{
namespace
{
/** Reads what the host holds, while it holds anything, so that threads need not call into the host. */
void
PreferHeld(Source & source, const HostedPlan::Held & held)
{
  source.access = Source::Access::Boxes;
  source.read = [&held, fetch = std::move(source.read)](Coordinate time, const Box & box, PixelBuffer & room) {
    const PixelSpan pixels = held ? held(time) : fetch(time, box, room);
    if (!pixels || !pixels.box.Contains(box))
    {
      throw std::invalid_argument("an input lacks some of the pixels that were asked of it");
    }
    return pixels;
  };
}
} // namespace

HostedPlan::HostedPlan(Request request, Threads & threads)
  : m_Plan(MakePlan(std::move(request), threads))
  , m_Stream(m_Plan)
{}

Plan
HostedPlan::MakePlan(Request request, Threads & threads)
{
  PreferHeld(request.image, m_Image);
  m_Stored = request.image.layout.Whole().box;
  request.image = request.settings ? AsBMode(request.image, *request.settings) : request.image;
  if (request.mask)
  {
    PreferHeld(*request.mask, m_Mask);
    const PlacedMask placed = PlaceMask(*request.mask, request.image);
    request.masking = { Masking::Mode::Given, placed.source };
    m_MaskPartFor = placed.partFor;
  }
  const Masking masking = request.settings ? MaskingUnder(*request.settings, request.masking) : request.masking;
  if (request.image.layout.IsVolume() &&
      (request.isClip || (request.mayBeClip && IsScreenRecording(request.image, masking))))
  {
    m_SlicesAsFrames = request.image.layout.size[2];
  }
  return { m_SlicesAsFrames > 0 ? Regrouped(request.image, 1) : request.image,
           request.masking,
           request.settings,
           threads.AsWorkers() };
}

Part
HostedPlan::Needed(const Part & part) const
{
  Part needed = NeededOfPictures(part);
  if (WasDetected(m_Plan.Reader().GetSource()) && !needed.Empty())
  {
    needed.box = m_Stored.WithAxisOf(needed.box, 2);
  }
  return needed;
}

Part
HostedPlan::NeededOfPictures(const Part & part) const
{
  const Coordinate depth = m_SlicesAsFrames;
  if (depth == 0 || part.Empty())
  {
    return m_Plan.Needed(part);
  }
  const Part frames = m_Plan.Needed({ part.box.WithAxisOf(BoxAt({}), 2),
                                      part.first * depth + part.box.lower[2],
                                      (part.end - 1) * depth + part.box.upper[2] });
  Part       needed{ frames.box.WithAxisOf(part.box, 2), frames.first / depth, CeilDivide(frames.end, depth) };
  if (m_Plan.NeighbourCount() > 0)
  {
    // The neighbours of a volume's last slices are the first of the next.
    const bool spans = needed.end - needed.first > 1;
    needed.box.lower[2] = spans ? 0 : frames.first - needed.first * depth;
    needed.box.upper[2] = spans ? depth : frames.end - needed.first * depth;
  }
  return needed;
}

Part
HostedPlan::NeededOfMask(const Part & part) const
{
  return m_MaskPartFor ? m_MaskPartFor(NeededOfPictures(part)) : Part();
}

void
HostedPlan::Fill(const Part &                               part,
                 const Held &                               image,
                 const Held &                               mask,
                 const std::function<Results(Coordinate)> & results,
                 Threads &                                  threads,
                 const Progress &                           progress)
{
  const std::unique_ptr<HostedPlan, void (*)(HostedPlan *)> release(this, [](HostedPlan * self) {
    self->m_Image = nullptr;
    self->m_Mask = nullptr;
  });
  m_Image = image;
  m_Mask = mask;
  if (m_SlicesAsFrames == 0)
  {
    m_Stream.Run({ results }, threads, progress, part);
    return;
  }
  const Progress ofTime = [&](double share) {
    if (progress)
    {
      progress(share / static_cast<double>(part.end - part.first));
    }
  };
  for (Coordinate time = part.first; time < part.end; ++time)
  {
    const Coordinate before = time * m_SlicesAsFrames;
    const Sink       slices = SinkOf(results(time), 1);
    m_Stream.Run({ [&](Coordinate frame) { return slices.memory(frame - before); } },
                 threads,
                 ofTime,
                 Part{ part.box.WithAxisOf(BoxAt({}), 2), before + part.box.lower[2], before + part.box.upper[2] });
  }
}
} // namespace despeckle
