#include "despeckleDicomStorage.h"

#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>

namespace despeckle::dicom
{
namespace
{
bool
FitsBaseline(const FrameFormat & format)
{
  return format.bitsAllocated == 8 && format.bitsStored == 8 && !format.isSigned;
}

Codec
CodecLike(DcmFileFormat & source, Codec codec, const FrameFormat & format, const Storage & storage)
{
  if (storage.isLossy)
  {
    return codec == Codec::Jpeg2000 || !FitsBaseline(format) ? Codec::Jpeg2000 : Codec::Jpeg;
  }
  const bool isDeflated =
    TextOf(source.getMetaInfo(), DCM_TransferSyntaxUID) == UID_DeflatedExplicitVRLittleEndianTransferSyntax;
  // JPEG 2000 has no spare bits.
  return isDeflated || (codec == Codec::Jpeg2000 && !storage.reserved.Empty()) ? Codec::JpegLs : codec;
}

/** Empty if it may be used. */
std::string
WhyNotJpeg(const Header & header, const Storage & storage, bool wasLossy)
{
  if (!FitsBaseline(header.format))
  {
    return "baseline JPEG holds only unsigned samples of 8 bits";
  }
  const bool hasFlow =
    std::any_of(header.groups.begin(), header.groups.end(), [](const FrameGroup & group) { return !group.isTissue; });
  return !storage.reserved.Empty() || (hasFlow && !wasLossy) ? "JPEG would alter calibrated values or an overlay" : "";
}

SampleLayout
LayoutFor(Compression asked, const Header & header, const Pixels & pixels, const Storage & storage)
{
  using Colour = SampleLayout::Colour;
  const SampleLayout & source = pixels.Layout();
  const Palette *      palette = pixels.GetPalette();
  const bool           isSmall = asked == Compression::Same || asked == Compression::Jpeg;
  if (palette != nullptr && palette->IsGrey() && isSmall && storage.reserved.Empty())
  {
    return { { header.format.width, header.format.height } };
  }
  // Indices of 16 bits would save little, and fewer viewers show them.
  const bool keepsPalette = palette != nullptr && source.format.bitsAllocated == 8 && isSmall && !storage.isLossy;
  if (keepsPalette || (source.format.channels == 1 && !storage.reserved.Empty()))
  {
    return source;
  }
  return { header.format, header.format.bitsStored - 1, header.format.channels == 3 ? Colour::Rgb : source.colour };
}
} // namespace

E_TransferSyntax
Storage::Syntax() const
{
  switch (codec)
  {
    case Codec::Rle:
      return EXS_RLELossless;
    case Codec::Jpeg:
      return isLossy ? EXS_JPEGProcess1 : EXS_JPEGProcess14SV1;
    case Codec::JpegLs:
      return EXS_JPEGLSLossless;
    case Codec::Jpeg2000:
      return isLossy ? EXS_JPEG2000 : EXS_JPEG2000LosslessOnly;
    default:
      return EXS_LittleEndianExplicit;
  }
}

Storage
StorageFor(Compression asked, DcmFileFormat & source, const Header & header, const Pixels & pixels)
{
  const bool wasLossy = header.lossy && DcmXfer(source.getDataset()->getOriginalXfer()).isLossy();
  Storage    storage;
  // Lossy compression has left no exact values to keep.
  storage.reserved = wasLossy ? ReservedValues() : ReservedValues(*source.getDataset(), header, pixels.Layout());
  if (header.isCartesian)
  {
    if (asked != Compression::None && asked != Compression::Same)
    {
      storage.notes.emplace_back(
        "Philips's Cartesian volumes have no compressed form, so the result is not compressed");
    }
  }
  else if (asked == Compression::Same)
  {
    storage.isLossy = wasLossy;
    storage.codec = CodecLike(source, pixels.GetCodec(), header.format, storage);
  }
  else if (asked == Compression::Jpeg)
  {
    const std::string reason = WhyNotJpeg(header, storage, wasLossy);
    storage.isLossy = reason.empty();
    storage.codec = storage.isLossy ? Codec::Jpeg : Codec::JpegLs;
    storage.notes.assign(storage.isLossy ? 0 : 1, reason + ", so the result is in lossless JPEG-LS");
  }
  else if (asked != Compression::None)
  {
    storage.codec = asked == Compression::Rle ? Codec::Rle : Codec::JpegLs;
  }
  if (storage.isLossy)
  {
    storage.notes.push_back(std::string("the result is lossy: the pixels outside the tissue were compressed ") +
                            (header.lossy ? "again" : "too"));
  }
  storage.layout = LayoutFor(asked, header, pixels, storage);
  return storage;
}
} // namespace despeckle::dicom
