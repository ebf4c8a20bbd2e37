#include "despeckleDicomLoad.h"

#include "despeckleDeflate.h"
#include "despeckleDicomVendorVolumes.h"
#include "despeckleDicomDerivation.h"
#include "despeckleDicomRangeStream.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcspchrs.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <mutex>
#include <shared_mutex>

namespace despeckle::dicom
{
namespace
{
/** DCMTK parses sequences by recursion, with no limit. This stream runs dry before the stack does. */
template <typename TStream>
class Shallow : public TStream
{
public:
  using TStream::TStream;

  bool
  WentTooDeep() const
  {
    return m_TooDeep;
  }

  offile_off_t
  avail() override
  {
    constexpr std::uintptr_t stackAllowance = std::uintptr_t{ 384 } * 1024;
    const auto               here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    m_StackTop = std::max(m_StackTop, here);
    m_TooDeep = m_TooDeep || m_StackTop - here > stackAllowance;
    return m_TooDeep ? 0 : TStream::avail();
  }

private:
  std::uintptr_t m_StackTop{};
  bool           m_TooDeep{};
};

bool
NestsDeeperThan(DcmObject & container, unsigned containers)
{
  for (DcmObject * child = container.nextInContainer(nullptr); child != nullptr;
       child = container.nextInContainer(child))
  {
    if (!child->isLeaf() && (containers == 0 || NestsDeeperThan(*child, containers - 1)))
    {
      return true;
    }
  }
  return false;
}

/** A syntax that DCMTK knows, and that holds its pixels in the same way as one that it may not know. */
E_TransferSyntax
StandInFor(const std::string & uid)
{
  const std::string compressed = "1.2.840.10008.1.2.4.";
  if (uid == compressed + "110" || uid == compressed + "201" || uid == compressed + "202")
  {
    return EXS_JPEG2000LosslessOnly;
  }
  if (uid == compressed + "111" || uid == compressed + "112" || uid == compressed + "203")
  {
    return EXS_JPEG2000;
  }
  // Video that may come in fragments has ".1" after its plain form.
  const bool isFragmentable = uid.size() == compressed.size() + 5 && uid.rfind(compressed + "10", 0) == 0;
  return isFragmentable ? DcmXfer(uid.substr(0, uid.size() - 2).c_str()).getXfer() : EXS_Unknown;
}

template <typename TStream>
OFCondition
ReadObject(DcmObject & object, Shallow<TStream> & stream, E_TransferSyntax syntax = EXS_Unknown)
{
  Check(stream.status(), "cannot be opened");
  object.transferInit();
  const OFCondition result = object.read(stream, syntax);
  object.transferEnd();
  // Each level is a sequence and an item, and a file holds its data set.
  if (stream.WentTooDeep() || NestsDeeperThan(object, 2 * DeepestNesting + (object.ident() == EVR_fileFormat ? 1 : 0)))
  {
    throw std::runtime_error("its sequences nest deeper than the limit of " + std::to_string(DeepestNesting));
  }
  return result;
}

OFCondition
Parse(const std::filesystem::path & path, DcmFileFormat & file)
{
  Shallow<DcmInputFileStream> stream(path.c_str());
  const std::string           uid =
    ReadObject(*file.getMetaInfo(), stream).good() ? TextOf(file.getMetaInfo(), DCM_TransferSyntaxUID) : "";
  if (uid == UID_DeflatedExplicitVRLittleEndianTransferSyntax)
  {
    Shallow<RangeStream> inflated(Inflated(ByteRange(path).Part(stream.tell()), Wrapping::None));
    return ReadObject(*file.getDataset(), inflated, EXS_LittleEndianExplicit);
  }
  if (StandInFor(uid) != EXS_Unknown)
  {
    return ReadObject(*file.getDataset(), stream, StandInFor(uid));
  }
  file.getMetaInfo()->clear();
  Shallow<DcmInputFileStream> whole(path.c_str());
  return ReadObject(file, whole);
}

/** Turns on one of DCMTK's global switches for a while. */
class Switch
{
public:
  explicit Switch(OFGlobal<OFBool> & flag)
    : m_Flag(flag)
    , m_Before(flag.get())
  {
    m_Flag.set(OFTrue);
  }
  Switch(const Switch &) = delete;
  Switch &
  operator=(const Switch &) = delete;
  ~Switch() { m_Flag.set(m_Before); }

private:
  OFGlobal<OFBool> & m_Flag;
  OFBool             m_Before;
};

std::string
InUtf8(DcmItem & dataset, const std::string & text)
{
  DcmSpecificCharacterSet converter;
  OFString                converted;
  const bool plain = std::all_of(text.begin(), text.end(), [](char letter) { return letter >= ' ' && letter <= '~'; });
  return !plain && converter.selectCharacterSet(dataset).good() &&
             converter.convertString(text.data(), text.size(), converted).good()
           ? std::string(converted.data(), converted.size())
           : text;
}

bool
StartsWith(const std::string & text, const char * start)
{
  return text.rfind(start, 0) == 0;
}
} // namespace

std::unique_ptr<DcmFileFormat>
Load(const std::filesystem::path & path, std::vector<std::string> & warnings)
{
  // The switches are global, so a second try has the parser to itself.
  static std::shared_mutex switches;
  // Asked by a tag, since DCMTK does not count a dictionary that was loaded later.
  if (DcmTag(DCM_Rows).getEVR() != EVR_US)
  {
    throw std::runtime_error("DCMTK's dictionary was not found; set DCMDICTPATH to its dicom.dic");
  }
  auto        file = std::make_unique<DcmFileFormat>();
  OFCondition result;
  {
    const std::shared_lock lock(switches);
    result = Parse(path, *file);
  }
  if (result.good())
  {
    return file;
  }

  const std::unique_lock lock(switches);
  for (const auto & [flag, fault] :
       { std::pair(&dcmReplaceWrongDelimitationItem, "an item or sequence is closed by the wrong delimiter"),
         std::pair(&dcmAutoDetectDatasetXfer, "the data is not in the transfer syntax that the header names"),
         std::pair(&dcmIgnoreFileMetaInformationGroupLength, "the length of the file's meta header is wrong") })
  {
    const Switch lenient(*flag);
    file = std::make_unique<DcmFileFormat>();
    if (Parse(path, *file).good() && file->getDataset()->tagExists(DCM_PixelData))
    {
      warnings.push_back(std::string(fault) + "; it was read all the same");
      return file;
    }
  }
  const bool endedEarly =
    result == EC_StreamNotifyClient || result == EC_InvalidStream || result == EC_SequDelimitationItemMissing;
  throw std::runtime_error(endedEarly ? "the DICOM file is truncated"
                                      : std::string("the DICOM file is truncated or damaged (") + result.text() + ")");
}

std::string
EncodingName(const std::string & uid)
{
  const DcmXfer known(uid.c_str());
  return (known.getXfer() != EXS_Unknown ? known.getXferName() : "an unknown transfer syntax") + (" (" + uid + ")");
}

bool
IsJpegXl(const std::string & uid)
{
  return StartsWith(uid, "1.2.840.10008.1.2.4.11");
}

bool
IsHighThroughput(const std::string & uid)
{
  return StartsWith(uid, "1.2.840.10008.1.2.4.20");
}

Identity
Identify(DcmFileFormat & file)
{
  DcmDataset * dataset = file.getDataset();
  const auto   textOrMeta = [&](const DcmTagKey & tag, const DcmTagKey & metaTag) {
    const std::string text = TextOf(dataset, tag);
    return text.empty() ? TextOf(file.getMetaInfo(), metaTag) : text;
  };
  Identity identity;
  identity.sopClassUid = textOrMeta(DCM_SOPClassUID, DCM_MediaStorageSOPClassUID);
  identity.sopInstanceUid = textOrMeta(DCM_SOPInstanceUID, DCM_MediaStorageSOPInstanceUID);
  identity.seriesUid = TextOf(dataset, DCM_SeriesInstanceUID);
  identity.studyUid = TextOf(dataset, DCM_StudyInstanceUID);
  identity.patientId = TextOf(dataset, DCM_PatientID);
  identity.modality = TextOf(dataset, DCM_Modality);
  const std::string maker = TextOf(dataset, DCM_Manufacturer);
  const std::string model = TextOf(dataset, DCM_ManufacturerModelName);
  identity.scanner = InUtf8(*dataset, maker + (maker.empty() || model.empty() ? "" : " ") + model);
  const std::string syntax = TextOf(file.getMetaInfo(), DCM_TransferSyntaxUID);
  identity.encoding = syntax == UID_DeflatedExplicitVRLittleEndianTransferSyntax
                        ? DcmXfer(syntax.c_str()).getXferName()
                        : DcmXfer(dataset->getOriginalXfer()).getXferName();
  identity.encoding.insert(0, IsHighThroughput(syntax) ? "High-Throughput " : "");
  identity.encoding = IsJpegXl(syntax) ? "JPEG XL" : identity.encoding;
  identity.hasPixels = dataset->tagExists(DCM_PixelData);
  identity.isDirectory = identity.sopClassUid == UID_MediaStorageDirectoryStorage;
  const std::string & sopClass = identity.sopClassUid;
  const bool          ultrasoundClass =
    sopClass == UID_UltrasoundImageStorage || sopClass == UID_UltrasoundMultiframeImageStorage ||
    sopClass == UID_EnhancedUSVolumeStorage || sopClass == UID_RETIRED_UltrasoundImageStorage ||
    sopClass == UID_RETIRED_UltrasoundMultiframeImageStorage || sopClass == CartesianClassUid;
  const bool unlabelled = identity.modality.empty() || identity.modality == "OT" || identity.modality == "SC";
  identity.isUltrasound = identity.modality == "US" || identity.modality == "IVUS" || (ultrasoundClass && unlabelled);
  identity.isImageClass = ultrasoundClass || StartsWith(sopClass, UID_SecondaryCaptureImageStorage);
  identity.isUnlabelledCapture = unlabelled && StartsWith(sopClass, UID_SecondaryCaptureImageStorage);
  identity.making = ReadMaking(*dataset);
  return identity;
}
} // namespace despeckle::dicom
