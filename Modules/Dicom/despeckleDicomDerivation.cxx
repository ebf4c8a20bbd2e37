#include "despeckleDicomDerivation.h"

#include "despeckleDicomLoad.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>

namespace despeckle::dicom
{
namespace
{
DcmItem &
AppendItem(DcmItem & parent, const DcmTagKey & sequence)
{
  constexpr long atTheEnd = -2;
  DcmItem *      item = nullptr;
  if (parent.findOrCreateSequenceItem(sequence, item, atTheEnd).bad())
  {
    // The source has something other than a sequence under this tag.
    parent.findAndDeleteElement(sequence);
    Check(parent.findOrCreateSequenceItem(sequence, item, atTheEnd), "the header cannot be written");
  }
  return *item;
}

void
Put(DcmItem & item, const DcmTagKey & tag, const std::string & text)
{
  Check(item.putAndInsertString(tag, text.c_str()), "the header cannot be written");
}

void
AddCode(DcmItem & item, const DcmTagKey & sequence, const char * value, const char * meaning)
{
  DcmItem & code = AppendItem(item, sequence);
  Put(code, DCM_CodeValue, value);
  Put(code, DCM_CodingSchemeDesignator, "DCM");
  Put(code, DCM_CodeMeaning, meaning);
}

void
SetDerived(DcmItem & item, const DcmTagKey & tag)
{
  const std::string type = TextOf(&item, tag);
  const std::size_t rest = type.find('\\');
  Put(item, tag, "DERIVED" + (rest == std::string::npos ? "\\SECONDARY" : type.substr(rest)));
}

void
RemoveRange(DcmItem & item, const DcmTagKey & first, const DcmTagKey & last)
{
  for (unsigned long k = item.card(); k-- > 0;)
  {
    if (const DcmTag & tag = item.getElement(k)->getTag(); tag >= first && tag <= last)
    {
      delete item.remove(k);
    }
  }
}

const char *
StandardOf(Codec codec, DcmFileFormat & source)
{
  const E_TransferSyntax syntax = source.getDataset()->getOriginalXfer();
  switch (codec)
  {
    case Codec::Jpeg:
      return "ISO_10918_1";
    case Codec::JpegLs:
      return "ISO_14495_1";
    case Codec::Video:
      return syntax <= EXS_MPEG2MainProfileAtHighLevel
               ? "ISO_13818_2"
               : (syntax < EXS_HEVCMainProfileLevel5_1 ? "ISO_14496_10" : "ISO_23008_2");
    default:
      return IsHighThroughput(TextOf(source.getMetaInfo(), DCM_TransferSyntaxUID)) ? "ISO_15444_15" : "ISO_15444_1";
  }
}
} // namespace

bool
DescribesResult(const DcmTagKey & tag)
{
  constexpr Uint16        metaGroup = 0x0002;
  constexpr Uint16        firstTrailerGroup = 0xFFFA;
  static const std::array dropped{ DCM_RETIRED_LengthToEnd,
                                   DCM_MultiplexedAudioChannelsDescriptionCodeSequence,
                                   DCM_InstanceCreationDate,
                                   DCM_InstanceCreationTime,
                                   DCM_InstanceCreatorUID,
                                   DCM_SourceImageSequence,
                                   DCM_SmallestImagePixelValue,
                                   DCM_LargestImagePixelValue,
                                   DCM_SmallestPixelValueInSeries,
                                   DCM_LargestPixelValueInSeries,
                                   DCM_RETIRED_SmallestImagePixelValueInPlane,
                                   DCM_RETIRED_LargestImagePixelValueInPlane,
                                   DCM_HistogramSequence,
                                   DCM_IconImageSequence,
                                   DCM_MACParametersSequence,
                                   DCM_SOPInstanceStatus,
                                   DCM_SOPAuthorizationDateTime,
                                   DCM_SOPAuthorizationComment };
  return tag.getGroup() > metaGroup && tag.getGroup() != DCM_PixelData.getGroup() &&
         tag.getGroup() < firstTrailerGroup && std::find(dropped.begin(), dropped.end(), tag) == dropped.end();
}

void
MarkAsDerived(DcmItem & dataset, const Identity & source, const Derivation & derivation)
{
  const std::string sopClass = source.sopClassUid.empty() ? UID_SecondaryCaptureImageStorage : source.sopClassUid;
  Put(dataset, DCM_SOPClassUID, sopClass);
  Put(dataset, DCM_SOPInstanceUID, derivation.sopInstanceUid);
  Put(dataset, DCM_SeriesInstanceUID, derivation.seriesUid);
  dataset.findAndDeleteElement(DCM_DigitalSignaturesSequence, OFTrue, OFTrue);
  dataset.findAndDeleteElement(DCM_MACParametersSequence, OFTrue, OFTrue);
  SetDerived(dataset, DCM_ImageType);
  for (const DcmTagKey & groups : { DCM_SharedFunctionalGroupsSequence, DCM_PerFrameFunctionalGroupsSequence })
  {
    for (DcmItem * group : ItemsOf(&dataset, groups))
    {
      for (DcmItem * description : ItemsOf(group, DCM_USImageDescriptionSequence))
      {
        SetDerived(*description, DCM_FrameType);
      }
    }
  }

  // Text in the file's own character set is only ever added to, whole, so that no character is cut in two.
  constexpr std::size_t longestShortText = 1024;
  const std::string     own =
    (std::string(ProductName) + " " + derivation.release + " (format 1): " + derivation.description)
      .substr(0, longestShortText);
  const std::string earlier = TextOf(&dataset, DCM_DerivationDescription);
  const std::string both = own + "; before that: " + earlier;
  Put(dataset, DCM_DerivationDescription, earlier.empty() || both.size() > longestShortText ? own : both);
  AddCode(dataset, DCM_DerivationCodeSequence, "113087", "Smoothing");
  constexpr std::size_t longestLongString = 64;
  const std::string     series = TextOf(&dataset, DCM_SeriesDescription);
  const std::string     marked = series.empty() ? "Despeckled" : series + " (despeckled)";
  if (marked.size() <= longestLongString)
  {
    Put(dataset, DCM_SeriesDescription, marked);
  }

  if (!source.sopInstanceUid.empty())
  {
    DcmItem & reference = AppendItem(dataset, DCM_SourceImageSequence);
    Put(reference, DCM_ReferencedSOPClassUID, sopClass);
    Put(reference, DCM_ReferencedSOPInstanceUID, source.sopInstanceUid);
    AddCode(reference, DCM_PurposeOfReferenceCodeSequence, "121322", "Source image for image processing operation");
  }
  DcmItem & equipment = AppendItem(dataset, DCM_ContributingEquipmentSequence);
  Put(equipment, DCM_Manufacturer, ProductName);
  Put(equipment, DCM_SoftwareVersions, derivation.release);
  AddCode(equipment, DCM_PurposeOfReferenceCodeSequence, "109102", "Processing Equipment");
}

void
RecordLoss(DcmItem & dataset, DcmFileFormat & source, const Pixels & pixels)
{
  Put(dataset, DCM_LossyImageCompression, "01");
  if (!DcmXfer(source.getDataset()->getOriginalXfer()).isLossy() ||
      dataset.tagExistsWithValue(DCM_LossyImageCompressionMethod))
  {
    return;
  }
  if (!dataset.tagExistsWithValue(DCM_LossyImageCompressionRatio))
  {
    const std::size_t tenths = 10 * pixels.Layout().format.ByteCount() * pixels.FrameCount() /
                               std::max<std::size_t>(pixels.CompressedBytes(), 1);
    Put(dataset, DCM_LossyImageCompressionRatio, std::to_string(tenths / 10) + "." + std::to_string(tenths % 10));
  }
  // Ratios and methods go in pairs, and the methods of earlier steps are not known.
  if (!NumberOf(&dataset, DCM_LossyImageCompressionRatio, 1))
  {
    Put(dataset, DCM_LossyImageCompressionMethod, StandardOf(pixels.GetCodec(), source));
  }
}

void
ForgetPalette(DcmItem & dataset)
{
  RemoveRange(dataset, DCM_RETIRED_GrayLookupTableDescriptor, DCM_SegmentedAlphaPaletteColorLookupTableData);
  RemoveRange(dataset, DCM_PixelPaddingValue, DCM_PixelPaddingRangeLimit);
  RemoveRange(dataset, DCM_WindowCenter, DCM_VOILUTFunction);
  for (DcmItem * region : ItemsOf(&dataset, DCM_SequenceOfUltrasoundRegions))
  {
    RemoveRange(*region, DCM_PixelComponentOrganization, DCM_TableOfParameterValues);
  }
}
} // namespace despeckle::dicom
