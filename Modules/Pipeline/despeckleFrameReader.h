#ifndef despeckleFrameReader_h
#define despeckleFrameReader_h

#include "despeckleFrame.h"
#include "despeckleMasking.h"
#include "despeckleTissueFinder.h"
#include "despeckleVolumeFinder.h"

#include <memory>

namespace despeckle
{
/** The frames that the first pass looks at in a clip that can be read in any order. */
std::vector<Coordinate>
SpreadSamples(Coordinate frames);

/** False for pixels of too many components, and for vectors. */
bool
IsGreyOrColour(const Source & source);

/** Reads frames, and tells their tissue from the rest. It keeps the sample frames, so that none is read twice. */
class FrameReader
{
public:
  /** Reads the samples. Throws std::runtime_error for pixels that are neither grey nor colour. */
  FrameReader(Source source, Masking masking, const Workers & workers = {});

  const Source &
  GetSource() const
  {
    return m_Source;
  }
  const Masking &
  GetMasking() const
  {
    return m_Masking;
  }
  /** Empty for grey. */
  const std::optional<Colours> &
  GetColours() const
  {
    return m_Colours;
  }
  bool
  MayHaveGaps() const;

  /** Whether threads must take turns, so that frames are fetched in order. */
  bool
  PrefersOrder() const;

  /** Where the scans on the screen are, by the header or else by the pixels. None stands for one that fills it. */
  std::vector<Box>
  Views() const;

  /** The frames that the first pass looks at: a few spread over a clip, or its first if the source cannot seek. */
  const std::vector<Coordinate> &
  SampleTimes() const
  {
    return m_SampleTimes;
  }
  /** The middle slice of the first of them, unless the source is only read in boxes. */
  const Frame *
  FirstSample() const
  {
    return m_Samples.empty() ? nullptr : m_Samples.data();
  }

  /** What is asked of the source for a box. */
  Box
  Widened(const Box & box) const;

  /** Returns a sample, or else `room`. Fetch() and Complete() are its two steps, for a caller who must take turns. */
  const Frame &
  Read(Coordinate time, const Box & box, Frame & room, const Workers & workers = {}) const;

  /** Null if `room` has been filled, and is yet to be completed. */
  const Frame *
  Fetch(Coordinate time, const Box & box, Frame & room) const;
  void
  Complete(Frame & frame, const Workers & workers) const;

private:
  bool
  ReadsWholeSlices() const;
  void
  ReadSamples(const Workers & workers);
  void
  PrepareFinder(const std::vector<Frame> & pictures, const Workers & workers);
  void
  FindGrey(Frame & frame, const Workers & workers) const;
  void
  FindTissue(Frame & frame, const Workers & workers) const;

  Source                  m_Source;
  Masking                 m_Masking;
  std::vector<Coordinate> m_SampleTimes;
  std::vector<Frame>      m_Samples;
  /** One for all frames, so that the tint cannot flicker. */
  std::optional<Colours> m_Colours;
  /** Where the tissue is looked for, there is one of the two. The first is for all that shows a screen. */
  std::optional<TissueFinder> m_Finder;
  std::optional<VolumeFinder> m_VolumeFinder;
  /** Reads the colour frames that the masking names. */
  std::unique_ptr<FrameReader> m_Guide;
};
} // namespace despeckle

#endif
