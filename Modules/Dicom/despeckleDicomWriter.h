#ifndef despeckleDicomWriter_h
#define despeckleDicomWriter_h

#include "despeckleDicomCompression.h"
#include "despeckleDicomFile.h"

#include <functional>

class DcmDataset;

namespace despeckle::dicom
{
/** How a result came from its source. The text is in ASCII. */
struct Derivation
{
  std::string sopInstanceUid;
  std::string seriesUid;
  std::string release;
  /** The method and its settings. */
  std::string description;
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

/** Writes a DICOM file front to back, a frame at a time. */
class Writer
{
public:
  using Sink = std::function<void(const void * bytes, std::size_t count)>;

  /** Writes the source's header, less what no longer describes the pixels. */
  Writer(File & source, const Derivation & derivation, Compression compression, Sink sink);
  Writer(const Synthesis & synthesis, Compression compression, Sink sink);
  Writer(const Writer &) = delete;
  Writer &
  operator=(const Writer &) = delete;
  ~Writer();

  /** On any thread. The frame is in the source's FrameFormat. */
  Bytes
  Encode(const void * frame) const;

  /** Takes the encoded frames in order. The last one completes the file. */
  void
  Append(const Bytes & encoded);

private:
  void
  WriteHeader(DcmFileFormat & file);
  void
  WriteElementStart(std::uint32_t tag, const char * representation, std::uint32_t length);

  FrameFormat m_Format;
  bool        m_Inverted{};
  unsigned    m_FrameCount;
  unsigned    m_Written{};
  Compression m_Compression;
  Sink        m_Sink;
  /** The private elements that follow the pixels. */
  std::unique_ptr<DcmDataset> m_Trailer;
  /** Large elements are read from the source only as they are written. */
  std::optional<FileStamp> m_Source;
};
} // namespace despeckle::dicom

#endif
