#include "despeckleDicomStorage.h"

#include "despeckleDicomSyntax.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>

namespace despeckle::dicom
{
namespace
{
bool
AsksForSmall(Compression asked)
{
  return asked == Compression::Same || asked == Compression::Jpeg;
}

Codec
LosslessCodecLike(DcmFileFormat & source, Codec codec)
{
  const bool isDeflated =
    TextOf(source.getMetaInfo(), DCM_TransferSyntaxUID) == UID_DeflatedExplicitVRLittleEndianTransferSyntax;
  // DCMTK, and so Orthanc, can neither show JPEG 2000 or JPEG XL nor convert them for another archive.
  return isDeflated || codec == Codec::Jpeg2000 || codec == Codec::JpegXl ? Codec::JpegLs : codec;
}

/** Empty if it may be used. */
std::string
WhyNotJpeg(Compression asked, const Header & header, const Storage & storage, bool wasLossy)
{
  const FrameFormat & format = header.format;
  const bool          isExtended = asked == Compression::Same && format.bitsStored == 12;
  if (format.isSigned || (!isExtended && (format.bitsAllocated != 8 || format.bitsStored != 8)))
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
  const bool           isSmall = AsksForSmall(asked);
  if (palette != nullptr && palette->IsGrey() && isSmall && storage.reserved.Empty())
  {
    return { { header.format.width, header.format.height } };
  }
  // Orthanc shows no clip of indices, and DCMTK no segmented table, as 16 bits tend to have.
  const bool keepsPalette =
    palette != nullptr && source.format.bitsAllocated == 8 && header.frameCount == 1 && isSmall && !storage.isLossy;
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
      return !isLossy ? EXS_JPEGProcess14SV1 : (layout.format.bitsStored == 8 ? EXS_JPEGProcess1 : EXS_JPEGProcess2_4);
    case Codec::JpegLs:
      return EXS_JPEGLSLossless;
    default:
      return EXS_LittleEndianExplicit;
  }
}

Storage
StorageFor(Compression asked, DcmFileFormat & source, const Header & header, const Pixels & pixels)
{
  const bool wasLossy = header.lossy && MayBeLossy(source.getDataset()->getOriginalXfer());
  Storage    storage;
  // From lossy to lossy, there are no exact values to keep.
  if (!header.isVideo && !(wasLossy && AsksForSmall(asked)))
  {
    storage.reserved = ReservedValues(*source.getDataset(), header, pixels.Layout());
  }
  if (header.isCartesian)
  {
    if (asked != Compression::None && asked != Compression::Same)
    {
      storage.notes.emplace_back(
        "Philips's Cartesian volumes have no compressed form, so the result is not compressed");
    }
  }
  else if (asked == Compression::Same && !wasLossy)
  {
    storage.codec = LosslessCodecLike(source, pixels.GetCodec());
  }
  else if (AsksForSmall(asked))
  {
    const std::string reason = WhyNotJpeg(asked, header, storage, wasLossy);
    storage.isLossy = reason.empty();
    storage.jpegPercent = wasLossy ? 90 : 95;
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
  // Three channels in place of one would triple the size in any other syntax.
  if (asked == Compression::Same && !storage.isLossy && header.frameCount > 1 && !header.isCartesian &&
      storage.layout.format.channels > pixels.Layout().format.channels)
  {
    storage.codec = Codec::JpegLs;
  }
  return storage;
}
} // namespace despeckle::dicom
