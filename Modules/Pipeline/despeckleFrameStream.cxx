#include "despeckleFrameStream.h"

#include "despeckleTurns.h"

#include <mutex>

namespace despeckle
{
namespace
{
Coordinate
SlabsFor(const Plan & plan, Coordinate depth)
{
  constexpr Coordinate budget = 400'000'000;
  const Layout &       layout = plan.GetLayout();
  const Coordinate     perSliceRead = layout.SliceBytes() + layout.size[0] * layout.size[1] * 3 / 2;
  const Coordinate     margins = 2 * plan.Margin()[2];
  // However large the slices, a slab is not so thin that its margins are nearly all the work.
  return CeilDivide(
    depth,
    std::max<Coordinate>({ (budget - margins * perSliceRead) / (perSliceRead + layout.SliceBytes()), margins / 4, 1 }));
}

/** The pictures that are worked on at once. Further threads share their tiles. */
std::size_t
LanesFor(const Plan & plan, const Threads & threads)
{
  constexpr Coordinate budget = 1'000'000'000;
  // A lane's scratch memory, its results, and its frames in the ring.
  constexpr Coordinate bytesPerPixel = 100;
  const Index &        size = plan.GetLayout().size;
  return static_cast<std::size_t>(
    std::min<Coordinate>(std::max<Coordinate>(budget / bytesPerPixel / (size[0] * size[1]), 2), threads.Count()));
}

/** Each tile reports its part of `share`, which also gives the caller a chance to stop. */
Workers
Reporting(Workers workers, const Progress & progress, double share)
{
  workers.report = [&progress, share](float done) {
    if (progress)
    {
      progress(share * done);
    }
    return true;
  };
  return workers;
}

/** What the work leaves unreported of its share, as in a frame with nothing to filter, is made up at the end. */
void
ReportInFull(const Progress & progress, double share, const std::function<void(const Progress &)> & work)
{
  std::mutex     mutex;
  const Progress upToShare = [&](double done) {
    std::unique_lock lock(mutex);
    done = std::min(done, share);
    share -= done;
    lock.unlock();
    if (progress)
    {
      progress(done);
    }
  };
  work(upToShare);
  upToShare(1);
}
} // namespace

FrameStream::FrameStream(const Plan & plan, unsigned slabs)
  : m_Plan(plan)
  , m_Slabs(slabs)
{}

void
FrameStream::Run(const Sink & sink, Threads & threads, const Progress & progress, const std::optional<Part> & part)
{
  const Part wanted = part.value_or(m_Plan.GetLayout().Whole());
  if (wanted.Empty())
  {
    return;
  }
  m_Scratches.resize(LanesFor(m_Plan, threads));
  // A thread may get ahead of a slower one by a frame, and leave its result to be written later.
  m_Outputs.resize(2 * m_Scratches.size() - 1);
  if (const std::size_t slots = 2 * m_Plan.NeighbourCount() + m_Outputs.size(); m_Ring.size() != slots)
  {
    m_Ring = std::vector<Slot>(slots);
  }
  for (Slot & slot : m_Ring)
  {
    // A host may have moved its pixels since the last run.
    slot.room.time = slot.time;
  }
  if (m_Plan.GetLayout().IsVolume())
  {
    RunVolumes(sink, threads, progress, wanted);
  }
  else
  {
    RunPictures(sink, threads, progress, wanted);
  }
}

FrameStream::Slot &
FrameStream::SlotOf(Coordinate time)
{
  return m_Ring[static_cast<std::size_t>(time) % m_Ring.size()];
}

FrameFilter::Window
FrameStream::WindowAround(Coordinate time)
{
  const Part          around = m_Plan.Needed(Part{ {}, time, time + 1 });
  FrameFilter::Window window{ {}, static_cast<std::size_t>(time - around.first) };
  for (Coordinate other = around.first; other < around.end && m_Plan.NeighbourCount() > 0; ++other)
  {
    window.frames.push_back(&SlotOf(other).filtered);
  }
  return window;
}

void
FrameStream::Fetch(Coordinate time, const Box & box, Slot & slot) const
{
  slot.time = -1;
  slot.frame = m_Plan.Reader().Fetch(time, box, slot.room);
  if (slot.frame == nullptr && m_Plan.NeighbourCount() > 0)
  {
    slot.room.KeepPixels();
  }
}

void
FrameStream::Complete(Coordinate time, Slot & slot, FilterChain::Scratch & scratch, const Workers & workers) const
{
  if (slot.frame == nullptr)
  {
    m_Plan.Reader().Complete(slot.room, {});
    slot.frame = &slot.room;
  }
  if (m_Plan.NeighbourCount() > 0)
  {
    m_Plan.GetFilter().Remember(*slot.frame, slot.filtered, scratch, workers);
    slot.time = time;
  }
}

void
FrameStream::Filter(const Frame &          frame,
                    const Box &            box,
                    const Sink &           sink,
                    FilterChain::Scratch & scratch,
                    Output &               output,
                    const Workers &        workers)
{
  const Results results =
    sink.memory ? sink.memory(frame.time)
                : Results{ output.pixels.Reset(box, sink.type.value_or(m_Plan.ResultType()), frame.samples.channels) };
  m_Plan.Filter(frame, box, results, scratch, workers, WindowAround(frame.time));
  if (results.pixels && !m_HasChanged && !AreEqual(frame.samples, results.pixels, box))
  {
    m_HasChanged = true;
  }
  if (sink.encode)
  {
    output.encoded = sink.encode(frame.time, results.pixels);
  }
}

void
FrameStream::RunPictures(const Sink & sink, Threads & threads, const Progress & progress, const Part & part)
{
  const Coordinate reach = m_Plan.NeighbourCount();
  const Part       needed = m_Plan.Needed(part);
  const auto       count = static_cast<std::size_t>(part.end + reach - needed.first);
  const auto       frames = static_cast<std::size_t>(part.end - part.first);
  // A host's pool serves the frames or their tiles, but not both.
  const bool spreadsFrames = threads.Nests() || std::min(frames, m_Scratches.size()) >= threads.Count();
  Workers    helpers = threads.AsWorkers();
  // Each cut through a frame costs a halo, so it is cut only for threads that get no frame of their own.
  helpers.count = std::max<std::size_t>(helpers.count / (spreadsFrames ? std::min(frames, m_Scratches.size()) : 1), 1);
  const bool isInOrder = sink.write || reach > 0;
  Turns      reading;
  Turns      completing;
  Turns      writing;
  // Each step reads a frame, and finishes the one whose last neighbour that is.
  const auto runFrame = [&](std::size_t number, std::size_t lane) {
    // The frame that had this one's output, and its place in the ring, must be done.
    if (isInOrder && number >= m_Outputs.size() && !writing.Await(number + 1 - m_Outputs.size()))
    {
      return;
    }
    FilterChain::Scratch & scratch = m_Scratches[lane];
    Output &               output = m_Outputs[isInOrder ? number % m_Outputs.size() : lane];
    const Coordinate       time = needed.first + static_cast<Coordinate>(number);
    Slot &                 slot = reach > 0 ? SlotOf(time) : m_Ring[lane];
    const bool             isNew = time < needed.end && slot.time != time;
    const auto             fetch = [&] {
      if (isNew)
      {
        Fetch(time, needed.box, slot);
      }
    };
    if (!m_Plan.Reader().PrefersOrder())
    {
      fetch();
    }
    else if (!reading.Take(number, fetch))
    {
      return;
    }
    if (isNew)
    {
      Complete(time, slot, scratch, Reporting(helpers, progress, 0));
    }
    if (reach > 0 && !completing.Take(number, [] {}))
    {
      return;
    }
    const bool isWanted = time - reach >= part.first;
    if (isWanted)
    {
      const double share = 1 / static_cast<double>(frames);
      ReportInFull(progress, share, [&](const Progress & ofFrame) {
        const auto views = static_cast<double>(std::max<std::size_t>(m_Plan.Views().size(), 1));
        Filter(*(reach > 0 ? SlotOf(time - reach) : slot).frame,
               part.box,
               sink,
               scratch,
               output,
               Reporting(helpers, ofFrame, share / views));
      });
    }
    if (isInOrder)
    {
      writing.Leave(number, [&sink, &output, isWanted] {
        if (sink.write && isWanted)
        {
          sink.write(output.pixels.Span(), output.encoded);
        }
      });
    }
  };
  const auto runOrFail = [&](std::size_t number, std::size_t lane) {
    try
    {
      runFrame(number, lane);
    }
    catch (...)
    {
      reading.Fail();
      completing.Fail();
      writing.Fail();
      throw;
    }
  };
  if (spreadsFrames)
  {
    threads.ForEach(count, runOrFail, m_Scratches.size());
    return;
  }
  for (std::size_t number = 0; number < count; ++number)
  {
    runFrame(number, 0);
  }
}

void
FrameStream::RunVolumes(const Sink & sink, Threads & threads, const Progress & progress, const Part & part)
{
  const Coordinate depth = part.box.Size(2);
  const Coordinate count = std::min(m_Slabs > 0 ? static_cast<Coordinate>(m_Slabs) : SlabsFor(m_Plan, depth), depth);
  const auto       shares = (part.end - part.first) * count * std::max<Coordinate>(m_Plan.Views().size(), 1);
  Output &         output = m_Outputs[0];
  for (const auto [slab, later, unused] : Positions(Box::OfSize(count, part.end - part.first)))
  {
    Box box = part.box;
    box.lower[2] = part.box.lower[2] + slab * depth / count;
    box.upper[2] = part.box.lower[2] + (slab + 1) * depth / count;
    const Frame & frame =
      m_Plan.Reader().Read(part.first + later, m_Plan.Needed(Part{ box }).box, m_Ring[0].room, threads.AsWorkers());
    Filter(frame,
           box,
           sink,
           m_Scratches[0],
           output,
           Reporting(threads.AsWorkers(), progress, 1 / static_cast<double>(shares)));
    if (sink.write)
    {
      sink.write(output.pixels.Span(), output.encoded);
    }
  }
}

void
FindTissue(const Source & source, const Masking & masking, const PixelSpan & stack)
{
  const Plan plan(source, masking, std::nullopt);
  Threads    threads(1);
  FrameStream(plan).Run(SinkOf({ {}, stack }, source.layout.size[2]), threads);
}
} // namespace despeckle
