#ifndef despeckleDicomPixels_h
#define despeckleDicomPixels_h

#include "despeckleDicomCodecs.h"
#include "despeckleDicomPalette.h"
#include "despeckleSource.h"

#include <dcmtk/dcmdata/dcfilefo.h>

#include <mutex>

class DcmPixelData;
class DcmPixelItem;

namespace despeckle::dicom
{
/** Finds and decodes a file's frames in any order, and keeps none of them. */
class Pixels
{
public:
  /** Throws std::runtime_error, naming the cause, for pixels that cannot be read. */
  explicit Pixels(DcmFileFormat & file);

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

  /** The size as stored, for compressed pixels. */
  std::size_t
  CompressedBytes() const;

  /** Threads take turns at the file, and decode side by side. */
  void
  Read(unsigned frame, void * result) const;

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
  /** The first fragment of each frame, and then the count of fragments. */
  std::vector<std::size_t> m_Starts;
  mutable std::mutex       m_Mutex;
  /** Opened for the first frame that is read, since that decodes all of it. */
  mutable std::optional<Source> m_Video;
  mutable std::mutex            m_VideoMutex;
};
} // namespace despeckle::dicom

#endif
