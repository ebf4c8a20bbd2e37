#ifndef despeckleDicomStorage_h
#define despeckleDicomStorage_h

#include "despeckleDicomCompression.h"
#include "despeckleDicomPixels.h"
#include "despeckleDicomReservedValues.h"

namespace despeckle::dicom
{
/** How a result's pixels are stored. */
struct Storage
{
  Codec codec{};
  bool  isLossy{};
  /** Of the samples, before any codec's own change of colours. */
  SampleLayout   layout;
  ReservedValues reserved{};
  /** The quality of baseline JPEG, where the source has none of its own to follow. */
  int jpegPercent{};
  /** What the user should know of this choice. */
  std::vector<std::string> notes{};

  E_TransferSyntax
  Syntax() const;
};

/** What was asked for, or the nearest that holds these pixels and harms no measurement. */
Storage
StorageFor(Compression asked, DcmFileFormat & source, const Header & header, const Pixels & pixels);
} // namespace despeckle::dicom

#endif
