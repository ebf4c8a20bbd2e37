#include "despeckleStackRun.h"

#include <condition_variable>
#include <cstring>
#include <mutex>

namespace despeckle
{
namespace
{
/** Lets threads write in the order of their frames. Once one has failed, nobody waits or writes. */
class Turns
{
public:
  void
  Take(Coordinate frame, const std::function<void()> & write)
  {
    std::unique_lock lock(m_Mutex);
    m_Changed.wait(lock, [&] { return m_Failed || m_Next == frame; });
    if (!m_Failed)
    {
      write();
    }
    ++m_Next;
    m_Changed.notify_all();
  }

  void
  Fail()
  {
    const std::lock_guard lock(m_Mutex);
    m_Failed = true;
    m_Changed.notify_all();
  }

private:
  std::mutex              m_Mutex;
  std::condition_variable m_Changed;
  Coordinate              m_Next{};
  bool                    m_Failed{};
};

struct Lane
{
  StackFilter::Scratch      scratch;
  std::vector<std::uint8_t> slices;

  void
  Filter(const StackFilter & filter, Coordinate first, Coordinate end, const SliceSink & sink, const Workers & workers)
  {
    slices.resize((end - first) * filter.GetStack().layout.SliceBytes());
    filter.Filter(first, end, slices.data(), scratch, workers);
    if (sink.encode)
    {
      sink.encode(slices);
    }
  }
};

void
RunFrames(const StackFilter & filter, const SliceSink & sink, Threads & threads, const Progress & progress)
{
  const Coordinate  frames = filter.GetStack().layout.size[2];
  std::vector<Lane> lanes(threads.Count());
  Turns             turns;
  Workers           workers = threads.AsWorkers();
  // A frame can take long, so each tile gives the caller a chance to stop.
  workers.report = [&](float) {
    if (progress)
    {
      progress(0);
    }
    return true;
  };
  threads.ForEach(frames, [&](std::size_t item, std::size_t lane) {
    const auto frame = static_cast<Coordinate>(item);
    try
    {
      lanes[lane].Filter(filter, frame, frame + 1, sink, workers);
      turns.Take(frame, [&] { sink.write(frame, frame + 1, lanes[lane].slices); });
      if (progress)
      {
        progress(1 / static_cast<double>(frames));
      }
    }
    catch (...)
    {
      turns.Fail();
      throw;
    }
  });
}

Coordinate
SlabsFor(const StackFilter & filter)
{
  constexpr Coordinate budget = 400'000'000;
  const StackLayout &  layout = filter.GetStack().layout;
  const Coordinate     perSliceRead = layout.SliceBytes() + layout.SlicePixels() * 3 / 2;
  const Coordinate     margins = 2 * filter.SliceMargin();
  // However large the slices, a slab is not so thin that its margins are nearly all the work.
  const auto depth =
    std::max<Coordinate>({ (budget - margins * perSliceRead) / (perSliceRead + layout.SliceBytes()), margins / 4, 1 });
  return CeilDivide(layout.size[2], depth);
}
} // namespace

void
RunStack(const StackFilter & filter,
         const SliceSink &   sink,
         Threads &           threads,
         unsigned            slabs,
         const Progress &    progress)
{
  if (!filter.GetStack().isVolume)
  {
    RunFrames(filter, sink, threads, progress);
    return;
  }
  const Coordinate depth = filter.GetStack().layout.size[2];
  const Coordinate count = std::min(slabs > 0 ? slabs : SlabsFor(filter), depth);
  Lane             lane;
  for (Coordinate slab = 0; slab < count; ++slab)
  {
    const Coordinate first = slab * depth / count;
    const Coordinate end = (slab + 1) * depth / count;
    Workers          workers = threads.AsWorkers();
    workers.report = [&](float share) {
      if (progress)
      {
        progress(share / static_cast<double>(count));
      }
      return true;
    };
    lane.Filter(filter, first, end, sink, workers);
    sink.write(first, end, lane.slices);
  }
}

SliceReader
ReaderOf(const void * slices, Coordinate sliceBytes)
{
  return [=](Coordinate first, Coordinate end, void * result) {
    std::memcpy(result, static_cast<const char *>(slices) + first * sliceBytes, (end - first) * sliceBytes);
  };
}

SliceSink
SinkOf(void * slices, Coordinate sliceBytes)
{
  return { {}, [=](Coordinate first, Coordinate, const std::vector<std::uint8_t> & bytes) {
            std::memcpy(static_cast<char *>(slices) + first * sliceBytes, bytes.data(), bytes.size());
          } };
}
} // namespace despeckle
