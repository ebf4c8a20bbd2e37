#ifndef despeckleDicomEncoder_h
#define despeckleDicomEncoder_h

#include "despeckleDicomStorage.h"

namespace despeckle::dicom
{
/** From a result's frames to the bytes that its file holds. Threads may share it. */
class Encoder
{
public:
  Encoder(Storage storage, const Pixels & source);

  const Storage &
  GetStorage() const
  {
    return m_Storage;
  }

  /** Whether each frame is stored as it is given. */
  bool
  IsExact() const
  {
    return !m_Storage.isLossy && !m_Search && m_Storage.reserved.Empty();
  }

  /** The frame is in the source's FrameFormat. */
  Bytes
  Encode(unsigned number, const void * frame) const;

  /** Whether Encode() would only copy. */
  bool
  StoresFramesAsTheyAre() const;

private:
  Bytes
  SamplesOf(unsigned number, const std::uint8_t * frame) const;
  Codes
  IndicesOf(const std::uint8_t * frame, const Codes & source) const;
  std::string
  BaselineOf(unsigned number, const Bytes & samples) const;

  Storage                      m_Storage;
  const Pixels &               m_Source;
  std::optional<PaletteSearch> m_Search;
};
} // namespace despeckle::dicom

#endif
