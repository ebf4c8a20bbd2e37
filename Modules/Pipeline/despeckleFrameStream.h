#ifndef despeckleFrameStream_h
#define despeckleFrameStream_h

#include "despecklePlan.h"
#include "despeckleThreads.h"

namespace despeckle
{
/** Pushes a source's frames through its plan. From one run to the next it keeps each thread's memory,
 * and the neighbours that it has filtered. */
class FrameStream
{
public:
  /** A volume is filtered in so many slabs. 0 keeps memory near 400 MB. */
  explicit FrameStream(const Plan & plan, unsigned slabs = 0);

  /** Several pictures are filtered at once, and a volume's tiles. Neither that nor the part changes a bit. */
  void
  Run(const Sink & sink, Threads & threads, const Progress & progress = {}, const std::optional<Part> & part = {});

  /** Whether any pixel that it has handed out differs from the source's. */
  bool
  HasChanged() const
  {
    return m_HasChanged || WasDetected(m_Plan.Reader().GetSource());
  }

private:
  /** A result on its way to a sink that has no memory. */
  struct Output
  {
    PixelBuffer pixels;
    Sink::Bytes encoded;
  };

  /** A place in the ring of frames. */
  struct Slot
  {
    /** -1 while it holds nothing that a later run may use. */
    Coordinate            time{ -1 };
    Frame                 room;
    const Frame *         frame{};
    FrameFilter::Filtered filtered;
  };

  Slot &
  SlotOf(Coordinate time);
  FrameFilter::Window
  WindowAround(Coordinate time);

  /** The two steps that fill a slot. Only the first may have to wait for its turn. */
  void
  Fetch(Coordinate time, const Box & box, Slot & slot) const;
  void
  Complete(Coordinate time, Slot & slot, FilterChain::Scratch & scratch, const Workers & workers) const;

  void
  RunPictures(const Sink & sink, Threads & threads, const Progress & progress, const Part & part);
  void
  RunVolumes(const Sink & sink, Threads & threads, const Progress & progress, const Part & part);
  void
  Filter(const Frame &          frame,
         const Box &            box,
         const Sink &           sink,
         FilterChain::Scratch & scratch,
         Output &               output,
         const Workers &        workers);

  const Plan &                      m_Plan;
  unsigned                          m_Slabs;
  std::vector<FilterChain::Scratch> m_Scratches;
  std::vector<Output>               m_Outputs;
  std::vector<Slot>                 m_Ring;
  std::atomic<bool>                 m_HasChanged{};
};

/** The tissue alone, into a stack of bytes. */
void
FindTissue(const Source & source, const Masking & masking, const PixelSpan & stack);
} // namespace despeckle

#endif
