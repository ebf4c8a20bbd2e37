#include "despeckleDicomPrivateData.h"

#include "despeckleDicomPixelModule.h"
#include "despeckleDicomTags.h"

namespace despeckle::dicom
{
namespace
{
/** Thumbnails and text do not count. */
std::size_t
BinaryBytesIn(DcmObject & object)
{
  if (object.isLeaf())
  {
    const bool counts = !object.isaString() && object.getTag() != DCM_PixelData;
    return counts && object.getLengthField() != DCM_UndefinedLength ? object.getLengthField() : 0;
  }
  std::size_t bytes = 0;
  for (DcmObject * child = object.nextInContainer(nullptr); child != nullptr; child = object.nextInContainer(child))
  {
    bytes += BinaryBytesIn(*child);
  }
  return bytes;
}
} // namespace

void
WarnOfRawData(DcmItem & dataset, std::vector<std::string> & warnings)
{
  // Settings and measurements take a few kilobytes.
  constexpr std::size_t smallestVolume = 32768;
  DcmTagKey             tag;
  std::size_t           largest = 0;
  for (DcmObject * element = dataset.nextInContainer(nullptr); element != nullptr;
       element = dataset.nextInContainer(element))
  {
    if (const std::size_t bytes = element->getTag().isPrivate() ? BinaryBytesIn(*element) : 0; bytes > largest)
    {
      largest = bytes;
      tag = element->getTag();
    }
  }
  const bool isKretz = TextOf(&dataset, { 0x7FE1, 0x0011 }) == "KRETZ_US" && tag.getGroup() == 0x7FE1;
  if (largest >= smallestVolume || isKretz)
  {
    warnings.push_back(
      "the private element " + NameOf(tag) + " holds " + std::to_string(largest / 1000) +
      " kB, probably a raw volume or clip; that is not despeckled, and its maker's software may show it");
  }
}

void
DecompressThumbnails(DcmObject & element, DcmFileFormat & file)
{
  for (DcmObject * child = element.nextInContainer(nullptr); child != nullptr; child = element.nextInContainer(child))
  {
    if (!child->isLeaf())
    {
      DecompressThumbnails(*child, file);
    }
  }
  auto *       item = dynamic_cast<DcmItem *>(&element);
  DcmElement * stored = nullptr;
  if (item == nullptr || item->findAndGetElement(DCM_PixelData, stored).bad() ||
      stored->canWriteXfer(EXS_LittleEndianExplicit, file.getDataset()->getOriginalXfer()))
  {
    return;
  }
  const Pixels pixels(file, *item);
  if (pixels.GetCodec() == Codec::Video)
  {
    throw std::runtime_error("it holds video");
  }
  SampleLayout layout;
  Bytes        all;
  for (unsigned frame = 0; frame < pixels.FrameCount(); ++frame)
  {
    const Bytes samples = pixels.ReadSamples(frame, layout);
    all.insert(all.end(), samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(layout.ByteCount()));
  }
  DescribePixels(*item, layout);
  all.resize(all.size() + all.size() % 2);
  Check(layout.format.bitsAllocated == 16
          ? item->putAndInsertUint16Array(DCM_PixelData, reinterpret_cast<const Uint16 *>(all.data()), all.size() / 2)
          : item->putAndInsertUint8Array(DCM_PixelData, all.data(), all.size()),
        "its pixels cannot be written");
}
} // namespace despeckle::dicom
