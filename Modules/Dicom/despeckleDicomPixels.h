#ifndef despeckleDicomPixels_h
#define despeckleDicomPixels_h

#include "despeckleDicomCodecs.h"
#include "despeckleDicomPalette.h"
#include "despeckleSource.h"

#include <dcmtk/dcmdata/dcfilefo.h>

#include <map>
#include <mutex>

class DcmPixelData;
class DcmPixelItem;

namespace despeckle::dicom
{
/** Finds and decodes a file's frames in any order, and keeps none of them. */
class Pixels
{
public:
  /** Those of the file's data set, or of an item in it. Throws std::runtime_error for pixels that cannot be read. */
  Pixels(DcmFileFormat & file, DcmItem & dataset);

  /** Null for other colour models. */
  const Palette *
  GetPalette() const
  {
    return m_Palette ? &*m_Palette : nullptr;
  }
  const SampleLayout &
  Layout() const
  {
    return m_Layout;
  }
  unsigned
  FrameCount() const
  {
    return m_FrameCount;
  }
  Codec
  GetCodec() const
  {
    return m_Codec;
  }

  /** For compressed pixels. */
  double
  Ratio() const;

  /** Threads take turns at the file, and decode side by side. */
  void
  Read(unsigned frame, void * result) const;

  /** The steps before that: a frame as it is compressed, and as it is decompressed. Neither is for video. */
  Bytes
  ReadStream(unsigned frame) const;
  Bytes
  ReadSamples(unsigned frame, SampleLayout & layout) const;

  /** Whether Read() gives these very pixels. */
  bool
  Holds(unsigned frame, const void * pixels) const;

private:
  void
  RequireDeclaredLength();
  void
  ReadVideoFrame(unsigned frame, std::uint8_t * result) const;
  void
  FindFragments(DcmPixelData & pixelData, E_TransferSyntax syntax);
  std::vector<std::size_t>
  StartsByOffsetTable(DcmPixelItem & table) const;
  std::vector<std::size_t>
  StartsByMarker() const;
  void
  ReadPart(DcmElement & element, std::size_t offset, std::size_t count, void * bytes) const;

  Codec                     m_Codec;
  SampleLayout              m_Layout;
  unsigned                  m_FrameCount;
  std::optional<Palette>    m_Palette;
  DcmElement *              m_Element{};
  std::vector<DcmElement *> m_Fragments;
  std::size_t               m_CompressedBytes{};
  /** The first fragment of each frame, and then the count of fragments. */
  std::vector<std::size_t> m_Starts;
  mutable std::mutex       m_Mutex;
  /** Opened for the first frame that is read, since that decodes all of it. */
  mutable std::optional<Source> m_Video;
  /** Of the frames that were read, since going back in a video is slow. */
  mutable std::map<unsigned, std::string> m_VideoDigests;
  mutable std::mutex                      m_VideoMutex;
};
} // namespace despeckle::dicom

#endif
