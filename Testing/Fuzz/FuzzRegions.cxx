// Each line is the text of one attribute. Every frame must end up in one group, and every region inside the picture.
#include "despeckleDicomGeometry.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcvrlo.h>

#include <sstream>

namespace
{
/** As text, so that any attribute can take any value, as it can in a file with explicit value representations. */
void
PutLines(std::istream & lines, DcmItem & item, std::initializer_list<DcmTagKey> tags)
{
  for (const DcmTagKey & tag : tags)
  {
    std::string line;
    if (std::getline(lines, line) && !line.empty())
    {
      auto * element = new DcmLongString(DcmTag(tag, EVR_LO));
      element->putString(line.c_str());
      item.insert(element);
    }
  }
}

DcmItem &
Append(DcmItem & parent, const DcmTagKey & sequence)
{
  DcmItem * item = nullptr;
  parent.findOrCreateSequenceItem(sequence, item, -2);
  return *item;
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  std::istringstream lines(std::string(data, data + size));
  DcmItem            dataset;
  PutLines(
    lines,
    dataset,
    { DCM_PixelSpacing, DCM_PixelAspectRatio, DCM_FrameTime, DCM_ImagePositionPatient, DCM_ImageOrientationPatient });
  despeckle::dicom::Header header;
  header.format = { 640, 480 };
  header.frameCount = 0;
  do
  {
    PutLines(lines,
             Append(dataset, DCM_SequenceOfUltrasoundRegions),
             { DCM_RegionSpatialFormat,
               DCM_RegionDataType,
               DCM_RegionLocationMinX0,
               DCM_RegionLocationMinY0,
               DCM_RegionLocationMaxX1,
               DCM_RegionLocationMaxY1,
               DCM_PhysicalUnitsXDirection,
               DCM_PhysicalUnitsYDirection,
               DCM_PhysicalDeltaX,
               DCM_PhysicalDeltaY,
               DCM_TransducerFrequency });
    DcmItem & frame = Append(dataset, DCM_PerFrameFunctionalGroupsSequence);
    PutLines(lines, Append(frame, DCM_PlanePositionVolumeSequence), { DCM_ImagePositionVolume });
    PutLines(lines, Append(frame, DCM_PlaneOrientationVolumeSequence), { DCM_ImageOrientationVolume });
    PutLines(lines, Append(frame, DCM_ImageDataTypeSequence), { DCM_DataType });
  } while (++header.frameCount < 8 && lines.peek() != EOF);

  despeckle::dicom::ReadGeometry(dataset, header);
  std::size_t grouped = 0;
  for (const auto & group : header.groups)
  {
    grouped += group.frames.size();
  }
  for (const auto & region : header.regions)
  {
    if (!despeckle::Box::OfSize(640, 480).Contains(region.box))
    {
      std::abort();
    }
  }
  if (grouped != header.frameCount)
  {
    std::abort();
  }
  return 0;
}
