#ifndef despeckleHostedPlan_h
#define despeckleHostedPlan_h

#include "despeckleFrameStream.h"

namespace despeckle
{
/** A plan and its stream, for a host that asks for parts of the result and brings the pixels that they need: ITK, VTK
 * or Dask. Parts are in the host's own axes. */
class HostedPlan
{
public:
  struct Request
  {
    /** Both are read in the first pass alone, as Source::Access::Boxes. */
    Source                image;
    std::optional<Source> mask;
    /** Where there is no mask. */
    Masking masking;
    /** The host's slices are frames. */
    bool                    isClip{};
    std::optional<Settings> settings;
    /** The user has not said that they are places, so a recording of a screen is a clip. */
    bool mayBeClip{};
  };

  /** The pixels that the host now holds of a frame. */
  using Held = std::function<PixelSpan(Coordinate time)>;

  /** Makes the first pass, and throws as Plan and PlaceMask() do. */
  HostedPlan(Request request, Threads & threads);
  HostedPlan(const HostedPlan &) = delete;
  HostedPlan &
  operator=(const HostedPlan &) = delete;
  ~HostedPlan() = default;

  const Plan &
  GetPlan() const
  {
    return m_Plan;
  }

  Part
  Needed(const Part & part) const;
  Part
  NeededOfMask(const Part & part) const;

  /** Throws std::invalid_argument if the host holds less than is needed. */
  void
  Fill(const Part &                               part,
       const Held &                               image,
       const Held &                               mask,
       const std::function<Results(Coordinate)> & results,
       Threads &                                  threads,
       const Progress &                           progress = {});

private:
  /** As Needed(), but of B-mode where the host has raw echoes. */
  Part
  NeededOfPictures(const Part & part) const;

  /** Sets m_Stored and m_SlicesAsFrames too. */
  Plan
  MakePlan(Request request, Threads & threads);

  Held                              m_Image;
  Held                              m_Mask;
  std::function<Part(const Part &)> m_MaskPartFor;
  /** A frame, as the host has it. */
  Box m_Stored;
  /** Of the host's frames, if their slices are filtered as frames; otherwise 0. */
  Coordinate  m_SlicesAsFrames{};
  Plan        m_Plan;
  FrameStream m_Stream;
};
} // namespace despeckle

#endif
