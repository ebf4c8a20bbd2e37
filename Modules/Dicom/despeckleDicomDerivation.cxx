#include "despeckleDicomDerivation.h"

#include "despeckleDicomDigest.h"
#include "despeckleDicomLoad.h"
#include "despeckleDicomTags.h"
#include "despeckleDicomText.h"
#include "despeckleMark.h"

#include <dcmtk/dcmdata/dcuid.h>

#include <cmath>
#include <ctime>

namespace despeckle::dicom
{
namespace
{
constexpr const char * BeforeThat = "; before that: ";

void
AddCode(DcmItem & item, const DcmTagKey & sequence, const char * value, const char * meaning)
{
  DcmItem & code = AppendItem(item, sequence);
  Put(code, DCM_CodeValue, value);
  Put(code, DCM_CodingSchemeDesignator, "DCM");
  Put(code, DCM_CodeMeaning, meaning);
}

void
SetDerived(DcmItem & item, const DcmTagKey & tag, bool isEnhanced)
{
  // PS3.3 C.8.16.1.2 allows an enhanced object nothing but PRIMARY.
  const std::string type = TextOf(&item, tag);
  const std::size_t rest = type.find('\\', type.find('\\') + 1);
  Put(item, tag, (isEnhanced ? "DERIVED\\PRIMARY" : "DERIVED\\SECONDARY") + type.substr(std::min(rest, type.size())));
}

DcmItem &
ReferToSource(DcmItem & parent, const std::string & sopClass, const std::string & instance)
{
  DcmItem & reference = AppendItem(parent, DCM_SourceImageSequence);
  Put(reference, DCM_ReferencedSOPClassUID, sopClass);
  Put(reference, DCM_ReferencedSOPInstanceUID, instance);
  AddCode(reference, DCM_PurposeOfReferenceCodeSequence, "121322", "Source image for image processing operation");
  return reference;
}

void
MarkFunctionalGroups(DcmItem & dataset, const std::string & sopClass, const std::string & instance)
{
  for (const DcmTagKey & groups : { DCM_SharedFunctionalGroupsSequence, DCM_PerFrameFunctionalGroupsSequence })
  {
    for (DcmItem * group : ItemsOf(&dataset, groups))
    {
      group->findAndDeleteElement(DCM_DerivationImageSequence);
      for (DcmItem * description : ItemsOf(group, DCM_USImageDescriptionSequence))
      {
        SetDerived(*description, DCM_FrameType, true);
      }
    }
  }
  unsigned frame = 0;
  for (DcmItem * group : ItemsOf(instance.empty() ? nullptr : &dataset, DCM_PerFrameFunctionalGroupsSequence))
  {
    DcmItem & derivation = AppendItem(*group, DCM_DerivationImageSequence);
    AddCode(derivation, DCM_DerivationCodeSequence, "113087", "Smoothing");
    Put(ReferToSource(derivation, sopClass, instance), DCM_ReferencedFrameNumber, std::to_string(++frame));
  }
}

void
NameSeries(DcmItem & dataset, const Derivation & derivation)
{
  constexpr std::size_t longestLongString = 64;
  constexpr double      largestNumber = 1e9;
  const std::string     text = TextOf(&dataset, DCM_SeriesDescription);
  const std::string     mark = "despeckled" + (derivation.look.empty() ? "" : ", " + derivation.look);
  const double          number = std::fmod(NumberOf(&dataset, DCM_SeriesNumber).value_or(0), largestNumber);
  Put(dataset, DCM_SeriesInstanceUID, derivation.seriesUid);
  Put(dataset, DCM_SeriesNumber, std::to_string(static_cast<int>(number) + derivation.seriesOffset));
  Put(dataset,
      DCM_SeriesDescription,
      text.empty()
        ? mark
        : WithEnding(text, TextOf(&dataset, DCM_SpecificCharacterSet), " (" + mark + ")", longestLongString));
}

std::string
TimeText(const std::tm & time, const char * format)
{
  std::array<char, 32> text{};
  return { text.data(), std::strftime(text.data(), text.size(), format, &time) };
}

void
RecordTime(DcmItem & dataset, DcmItem & equipment)
{
  // The convention of reproducible builds, for results that are to be equal byte for byte.
  const char *      fixed = std::getenv("SOURCE_DATE_EPOCH");
  const std::time_t now = fixed != nullptr && *fixed != '\0' ? std::strtoll(fixed, nullptr, 10) : std::time(nullptr);
  std::tm           time{};
  gmtime_r(&now, &time);
  Put(equipment, DCM_ContributionDateTime, TimeText(time, "%Y%m%d%H%M%S+0000"));
  // The other two are in the file's own zone, which is the local one if it names none.
  if (const std::optional<double> zone = NumberOf(&dataset, DCM_TimezoneOffsetFromUTC); zone && std::abs(*zone) <= 1400)
  {
    const auto        hoursAndMinutes = static_cast<std::time_t>(*zone);
    const std::time_t shifted = now + hoursAndMinutes / 100 * 3600 + hoursAndMinutes % 100 * 60;
    gmtime_r(&shifted, &time);
  }
  else
  {
    localtime_r(&now, &time);
  }
  Put(dataset, DCM_InstanceCreationDate, TimeText(time, "%Y%m%d"));
  Put(dataset, DCM_InstanceCreationTime, TimeText(time, "%H%M%S"));
}

/** What stands between two texts. */
std::string
Between(const std::string & text, const std::string & before, const std::string & after)
{
  const std::size_t place = text.find(before);
  const std::string rest = place == std::string::npos ? "" : text.substr(place + before.size());
  return rest.substr(0, rest.find(after));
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
                                   DCM_SOPAuthorizationComment,
                                   DCM_ConcatenationUID,
                                   DCM_InConcatenationNumber,
                                   DCM_InConcatenationTotalNumber,
                                   DCM_ConcatenationFrameOffsetNumber,
                                   DCM_SOPInstanceUIDOfConcatenationSource,
                                   DCM_ReferencedPerformedProcedureStepSequence,
                                   DCM_PerformedProcedureStepID,
                                   DCM_PerformedProcedureStepStartDate,
                                   DCM_PerformedProcedureStepStartTime,
                                   DCM_PerformedProcedureStepEndDate,
                                   DCM_PerformedProcedureStepEndTime,
                                   DCM_PerformedProcedureStepDescription,
                                   DCM_CommentsOnThePerformedProcedureStep };
  return tag.getGroup() > metaGroup && tag.getGroup() != DCM_PixelData.getGroup() &&
         tag.getGroup() < firstTrailerGroup && std::find(dropped.begin(), dropped.end(), tag) == dropped.end();
}

void
MarkAsDerived(DcmItem & dataset, const Identity & source, const Derivation & derivation)
{
  const Making &    making = derivation.making;
  const std::string sopClass = source.sopClassUid.empty() ? UID_SecondaryCaptureImageStorage : source.sopClassUid;
  Put(dataset, DCM_SOPClassUID, sopClass);
  dataset.findAndDeleteElement(DCM_DigitalSignaturesSequence, OFTrue, OFTrue);
  dataset.findAndDeleteElement(DCM_MACParametersSequence, OFTrue, OFTrue);
  SetDerived(dataset, DCM_ImageType, sopClass == UID_EnhancedUSVolumeStorage);
  MarkFunctionalGroups(dataset, sopClass, making.sourceUid);
  NameSeries(dataset, derivation);

  // Text in the file's own character set is only added whole.
  constexpr std::size_t longestShortText = 1024;
  const std::string     own =
    (std::string(ProductName) + " " + making.release + " (format 3): " + making.settings).substr(0, longestShortText);
  const std::string earlier = TextOf(&dataset, DCM_DerivationDescription);
  const std::string both = own + BeforeThat + earlier;
  Put(dataset, DCM_DerivationDescription, earlier.empty() || both.size() > longestShortText ? own : both);
  AddCode(dataset, DCM_DerivationCodeSequence, "113087", "Smoothing");
  if (!making.sourceUid.empty())
  {
    Put(ReferToSource(dataset, sopClass, making.sourceUid), DCM_SpatialLocationsPreserved, "YES");
  }
  DcmItem & equipment = AppendItem(dataset, DCM_ContributingEquipmentSequence);
  Put(equipment, DCM_Manufacturer, ProductName);
  Put(equipment, DCM_ManufacturerModelName, ProductName);
  Put(equipment, DCM_SoftwareVersions, making.release);
  AddCode(equipment, DCM_PurposeOfReferenceCodeSequence, "109102", "Processing Equipment");
  Put(dataset, DCM_InstanceCreatorUID, Digest().Add(std::string(ProductName) + " " + making.release).Uid());
  RecordTime(dataset, equipment);
}

void
RecordMaking(DcmItem & dataset, const Making & making)
{
  Put(*ItemsOf(&dataset, DCM_ContributingEquipmentSequence).back(),
      DCM_ContributionDescription,
      "source=xxh128:" + making.sourceDigest + " slices=" + std::to_string(making.slices) +
        " changed=" + (making.changed.value() ? "1" : "0") + Mark::WordForZeros(making.finalZeros.value_or(0)));
}

std::optional<Making>
ReadMaking(DcmItem & dataset)
{
  const std::string description = TextOf(&dataset, DCM_DerivationDescription);
  if (description.rfind(ProductName, 0) != 0)
  {
    return std::nullopt;
  }
  Making making;
  making.release = Between(description, " ", " ");
  making.settings = Between(description, "): ", BeforeThat);
  making.sourceUid = TextOf(FirstItemOf(&dataset, DCM_SourceImageSequence), DCM_ReferencedSOPInstanceUID);
  for (DcmItem * equipment : ItemsOf(&dataset, DCM_ContributingEquipmentSequence))
  {
    const std::string text = TextOf(equipment, DCM_ContributionDescription);
    if (TextOf(equipment, DCM_Manufacturer) == ProductName && !text.empty())
    {
      making.sourceDigest = Between(text, "source=xxh128:", " ");
      making.slices = std::strtoul(Between(text, "slices=", " ").c_str(), nullptr, 10);
      making.changed = Between(text, "changed=", " ") != "0";
      making.finalZeros = Mark::ZerosIn(text);
    }
  }
  return making;
}
} // namespace despeckle::dicom
