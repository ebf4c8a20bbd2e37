#include "despeckleDicomDirectory.h"

#include "despeckleDicomDigest.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmdata/dcvrul.h>

namespace despeckle::dicom
{
namespace
{
constexpr const char *     FileSetName = "DESPECKLED";
constexpr E_TransferSyntax Syntax = EXS_LittleEndianExplicit;

/** A level of PS3.3 F.5. */
struct Level
{
  const char *           name;
  std::vector<DcmTagKey> identity;
  /** Each with what stands in for a value that is required, and missing. */
  std::vector<std::pair<DcmTagKey, const char *>> keys;
};

const std::vector<Level> &
Levels()
{
  static const std::vector<Level> levels{
    { "PATIENT", { DCM_PatientID, DCM_PatientName }, { { DCM_PatientName, "" }, { DCM_PatientID, "UNKNOWN" } } },
    { "STUDY",
      { DCM_StudyInstanceUID },
      { { DCM_StudyDate, "" },
        { DCM_StudyTime, "" },
        { DCM_AccessionNumber, "" },
        { DCM_StudyDescription, "" },
        { DCM_StudyInstanceUID, "" },
        { DCM_StudyID, "0" } } },
    { "SERIES",
      { DCM_SeriesInstanceUID },
      { { DCM_Modality, "US" },
        { DCM_SeriesDescription, "" },
        { DCM_SeriesInstanceUID, "" },
        { DCM_SeriesNumber, "0" } } },
    { "IMAGE", { DCM_SOPInstanceUID }, { { DCM_ImageType, "" }, { DCM_InstanceNumber, "0" } } }
  };
  return levels;
}

/** DCMTK's own kind of element for offsets works only in its own directory. */
void
PutOffset(DcmItem & item, const DcmTagKey & tag, std::size_t offset)
{
  auto element = std::make_unique<DcmUnsignedLong>(DcmTag(tag, EVR_UL));
  element->putUint32(static_cast<Uint32>(offset));
  item.insert(element.release(), OFTrue);
}

std::string
BytesOf(DcmObject & object)
{
  std::string bytes;
  Serialize(object, Syntax, [&](const void * part, std::size_t count) {
    bytes.append(static_cast<const char *>(part), count);
  });
  return bytes;
}
} // namespace

struct Directory::Node
{
  /** Appends the records below this one, depth first, and returns the offsets of the first and the last child. */
  std::array<std::size_t, 2>
  List(DcmSequenceOfItems & records, std::size_t & offset) const
  {
    std::array<std::size_t, 2> ends{};
    DcmItem *                  previous = nullptr;
    for (const auto & [name, child] : children)
    {
      auto * listed = new DcmItem(child->record);
      records.append(listed);
      ends = { previous == nullptr ? offset : ends[0], offset };
      if (previous != nullptr)
      {
        PutOffset(*previous, DCM_OffsetOfTheNextDirectoryRecord, offset);
      }
      offset += listed->calcElementLength(Syntax, EET_ExplicitLength);
      PutOffset(*listed, DCM_OffsetOfReferencedLowerLevelDirectoryEntity, child->List(records, offset)[0]);
      previous = listed;
    }
    return ends;
  }

  DcmItem                                      record;
  std::map<std::string, std::unique_ptr<Node>> children;
};

Directory::Directory(const File & model)
  : m_Root(std::make_unique<Node>())
{
  for (DcmItem * record : ItemsOf(model.m_File->getDataset(), DCM_DirectoryRecordSequence))
  {
    if (TextOf(record, DCM_DirectoryRecordType) == "STUDY")
    {
      m_Studies[TextOf(record, DCM_StudyInstanceUID)] = record;
    }
  }
}

Directory::~Directory() = default;

bool
Directory::IsOurs(const File & index)
{
  return TextOf(index.m_File->getDataset(), DCM_FileSetID) == FileSetName;
}

void
Directory::Add(const File & file, const std::vector<std::string> & id)
{
  DcmDataset * dataset = file.m_File->getDataset();
  std::string  path;
  for (const std::string & part : id)
  {
    path += (path.empty() ? "" : "\\") + part;
  }
  Node * node = m_Root.get();
  for (const Level & level : Levels())
  {
    // Images are listed in the order of their paths.
    std::string name = &level == &Levels().back() ? path : "";
    for (const DcmTagKey & tag : level.identity)
    {
      name += '\n' + TextOf(dataset, tag);
    }
    std::unique_ptr<Node> & child = node->children[name];
    if (child != nullptr)
    {
      node = child.get();
      continue;
    }
    child = std::make_unique<Node>();
    node = child.get();
    DcmItem & record = node->record;
    PutOffset(record, DCM_OffsetOfTheNextDirectoryRecord, 0);
    PutOffset(record, DCM_OffsetOfReferencedLowerLevelDirectoryEntity, 0);
    record.putAndInsertUint16(DCM_RecordInUseFlag, 0xFFFF);
    Put(record, DCM_DirectoryRecordType, level.name);
    if (dataset->tagExistsWithValue(DCM_SpecificCharacterSet))
    {
      dataset->findAndInsertCopyOfElement(DCM_SpecificCharacterSet, &record);
    }
    for (const auto & [tag, standIn] : level.keys)
    {
      const bool        isOfTime = tag == DCM_StudyDate || tag == DCM_StudyTime;
      const std::string own = TextOf(dataset, tag);
      Put(record,
          tag,
          !own.empty() ? own : (isOfTime ? TextOf(m_Studies[TextOf(dataset, DCM_StudyInstanceUID)], tag) : standIn));
    }
  }
  Put(node->record, DCM_ReferencedFileID, path);
  Put(node->record, DCM_ReferencedSOPClassUIDInFile, file.GetIdentity().sopClassUid);
  Put(node->record, DCM_ReferencedSOPInstanceUIDInFile, file.GetIdentity().sopInstanceUid);
  Put(node->record, DCM_ReferencedTransferSyntaxUIDInFile, TextOf(file.m_File->getMetaInfo(), DCM_TransferSyntaxUID));
}

std::string
Directory::ToBytes() const
{
  DcmFileFormat file;
  DcmDataset &  dataset = *file.getDataset();
  auto *        records = new DcmSequenceOfItems(DcmTag(DCM_DirectoryRecordSequence));
  dataset.insert(records);
  Put(dataset, DCM_FileSetID, FileSetName);
  dataset.putAndInsertUint16(DCM_FileSetConsistencyFlag, 0);
  const auto putEnds = [&](const std::array<std::size_t, 2> & ends) {
    PutOffset(dataset, DCM_OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity, ends[0]);
    PutOffset(dataset, DCM_OffsetOfTheLastDirectoryRecordOfTheRootDirectoryEntity, ends[1]);
  };
  const auto metaBytes = [&](const Digest & contents) {
    Put(*file.getMetaInfo(), DCM_MediaStorageSOPClassUID, UID_MediaStorageDirectoryStorage);
    Put(*file.getMetaInfo(), DCM_MediaStorageSOPInstanceUID, contents.Uid());
    Check(file.validateMetaInfo(Syntax, EWM_fileformat), "the header cannot be written");
    return BytesOf(*file.getMetaInfo());
  };
  // The sequence is the last element, so the first record starts where the file would end without any.
  putEnds({});
  std::size_t offset = metaBytes(Digest()).size() + BytesOf(dataset).size();
  putEnds(m_Root->List(*records, offset));
  const std::string body = BytesOf(dataset);
  return metaBytes(Digest().Add(body)) + body;
}
} // namespace despeckle::dicom
