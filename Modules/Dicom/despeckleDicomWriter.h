#ifndef despeckleDicomWriter_h
#define despeckleDicomWriter_h

#include "despeckleDicomCompression.h"
#include "despeckleDicomFile.h"
#include "despeckleStagedOutput.h"

namespace despeckle::dicom
{
/** How a result came from its source. The text is in ASCII. */
struct Derivation
{
  /** The instance's UID follows from this, its source's and its pixels. */
  std::string seriesUid;
  /** It is added to the source's Series Number. */
  int seriesOffset{};
  /** Empty where it is not known. */
  std::string look;
  Making      making;
};

/** A simulated scan, which has no source. */
struct Synthesis
{
  FrameFormat format;
  unsigned    frameCount{ 1 };
  std::string studyUid;
  std::string seriesUid;
  std::string sopInstanceUid;
  unsigned    instanceNumber{ 1 };
  double      millimetresPerPixel{ 0.2 };
  double      millisecondsPerFrame{ 33.3 };
};

/** Writes a DICOM file, a frame at a time. The caller commits the output. */
class Writer
{
public:
  /** Writes the source's header, less what no longer describes the pixels. */
  Writer(File & source, Derivation derivation, Compression compression, StagedOutput & output);
  Writer(const Writer &) = delete;
  Writer &
  operator=(const Writer &) = delete;
  ~Writer();

  /** On any thread. The frame is in the source's FrameFormat. One that is stored as it is gives no bytes. */
  Bytes
  Encode(unsigned number, const void * frame) const;

  /** Takes the frames in order. The last one completes the file. */
  void
  Append(const void * frame, const Bytes & encoded);

  /** Whether a frame differed from the source's, before it was encoded. */
  bool
  HasChanged() const;

  const std::vector<std::string> &
  Notes() const;

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Writes all that comes before the frames, which follow as they are, and then a zero if their length is odd. */
void
StartSynthesis(const Synthesis & synthesis, StagedOutput & output);
} // namespace despeckle::dicom

#endif
