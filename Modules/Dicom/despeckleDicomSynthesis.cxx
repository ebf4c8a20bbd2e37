#include "despeckleDicomSynthesis.h"

#include "despeckleDicomLoad.h"
#include "despeckleDicomTags.h"
#include "despeckleNumbers.h"

#include <dcmtk/dcmdata/dcuid.h>

namespace despeckle::dicom
{
namespace
{
using Attributes = std::initializer_list<std::pair<DcmTagKey, std::string>>;

void
PutAll(DcmItem & item, Attributes attributes)
{
  for (const auto & [tag, text] : attributes)
  {
    Check(item.putAndInsertString(tag, text.c_str()), "the header cannot be written");
  }
}
} // namespace

void
DescribeSynthesis(DcmItem & dataset, const Synthesis & synthesis)
{
  const bool clip = synthesis.frameCount > 1;
  PutAll(dataset,
         { { DCM_SOPClassUID, clip ? UID_UltrasoundMultiframeImageStorage : UID_UltrasoundImageStorage },
           { DCM_SOPInstanceUID, synthesis.sopInstanceUid },
           { DCM_StudyInstanceUID, synthesis.studyUid },
           { DCM_SeriesInstanceUID, synthesis.seriesUid },
           { DCM_ImageType, "ORIGINAL\\PRIMARY" },
           { DCM_Modality, "US" },
           { DCM_Manufacturer, ProductName },
           { DCM_ManufacturerModelName, "simulator" },
           { DCM_PatientName, "Phantom^Simulated" },
           { DCM_PatientID, "PHANTOM" },
           { DCM_PatientBirthDate, "" },
           { DCM_PatientSex, "" },
           { DCM_PatientOrientation, "" },
           { DCM_StudyID, "1" },
           { DCM_StudyDate, "20000101" },
           { DCM_StudyTime, "000000" },
           { DCM_AccessionNumber, "" },
           { DCM_ReferringPhysicianName, "" },
           { DCM_BodyPartExamined, "ABDOMEN" },
           { DCM_SeriesNumber, "1" },
           { DCM_InstanceNumber, std::to_string(synthesis.instanceNumber) } });
  if (clip)
  {
    PutAll(dataset,
           { { DCM_NumberOfFrames, std::to_string(synthesis.frameCount) },
             { DCM_FrameTime, FormatNumber(synthesis.millisecondsPerFrame) } });
    dataset.putAndInsertTagKey(DCM_FrameIncrementPointer, DCM_FrameTime);
  }
  DcmItem * region = nullptr;
  Check(dataset.findOrCreateSequenceItem(DCM_SequenceOfUltrasoundRegions, region), "the header cannot be written");
  PutAll(*region,
         { { DCM_RegionSpatialFormat, "1" },
           { DCM_RegionDataType, "1" },
           { DCM_RegionFlags, "0" },
           { DCM_RegionLocationMinX0, "0" },
           { DCM_RegionLocationMinY0, "0" },
           { DCM_RegionLocationMaxX1, std::to_string(synthesis.format.width - 1) },
           { DCM_RegionLocationMaxY1, std::to_string(synthesis.format.height - 1) },
           { DCM_PhysicalUnitsXDirection, "3" },
           { DCM_PhysicalUnitsYDirection, "3" },
           { DCM_TransducerFrequency, "5000" } });
  region->putAndInsertFloat64(DCM_PhysicalDeltaX, synthesis.millimetresPerPixel / 10);
  region->putAndInsertFloat64(DCM_PhysicalDeltaY, synthesis.millimetresPerPixel / 10);
}
} // namespace despeckle::dicom
