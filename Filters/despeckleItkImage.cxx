#include "despeckleItkImage.h"

#include "itkMetaDataObject.h"
#include "itkProcessObject.h"

namespace despeckle
{
namespace
{
/** To ITK's writers, which warn of any other type, it is the name of the format. */
class FileEntry final : public itk::MetaDataObject<std::string>
{
public:
  using Self = FileEntry;
  using Pointer = itk::SmartPointer<Self>;
  itkFactorylessNewMacro(Self);

  Source file;
};
} // namespace

void
ItkImage::RequestWholeSlices() const
{
  Part part = requested();
  part.box = layout.Whole().box.WithAxisOf(part.box, 2);
  request(part);
}

void
ItkImage::Fetch(const Part & part) const
{
  request(part);
  object->PropagateRequestedRegion();
  object->UpdateOutputData();
  if (!held(part.end - 1) || !held(part.first).box.Contains(part.box))
  {
    itkGenericExceptionMacro("An input has no source, and its buffer does not hold its largest possible region.");
  }
}

Source
ItkImage::ToSource() const
{
  const auto read = [image = *this](Coordinate time, const Box & box, PixelBuffer &) {
    image.Fetch({ box, time, time + 1 });
    return image.held(time);
  };
  return { layout, read, Source::Access::Boxes, geometry };
}

std::vector<itk::DataObject *>
ImagesAbove(itk::DataObject * image)
{
  std::vector<itk::DataObject *> images;
  while (image != nullptr)
  {
    images.push_back(image);
    const auto source = image->GetSource();
    image = source && source->GetNumberOfIndexedInputs() > 0 ? source->GetIndexedInputs()[0].GetPointer() : nullptr;
  }
  return images;
}

bool
WasEdited(const itk::DataObject & image)
{
  // A source marks its output as modified with every piece that it streams, and then as updated.
  return !image.GetSource() || image.GetMTime() > image.GetUpdateMTime();
}

void
AttachFile(const ItkImage & image, Source file)
{
  const auto entry = FileEntry::New();
  entry->SetMetaDataObjectValue(file.format);
  entry->file = std::move(file);
  entry->file.geometry = image.geometry;
  image.object->GetMetaDataDictionary().Set(FileKey, entry);
}

const Source *
FileOf(const itk::DataObject & image)
{
  const itk::MetaDataDictionary & dictionary = image.GetMetaDataDictionary();
  const auto * entry = dictionary.HasKey(FileKey) ? dynamic_cast<const FileEntry *>(dictionary.Get(FileKey)) : nullptr;
  return entry != nullptr ? &entry->file : nullptr;
}

const itk::DataObject *
NearestWithFile(itk::DataObject * image)
{
  const std::vector<itk::DataObject *> images = ImagesAbove(image);
  const auto                           found =
    std::find_if(images.begin(), images.end(), [](const itk::DataObject * each) { return FileOf(*each); });
  return found != images.end() ? *found : nullptr;
}

Hints
ToHints(const itk::UltrasoundHints & hints, const Index & start)
{
  const auto boxesOf = [&](const std::vector<itk::ImageRegion<2>> & regions) {
    std::vector<Box> boxes(regions.size());
    std::transform(regions.begin(), regions.end(), boxes.begin(), [&](const itk::ImageRegion<2> & region) {
      return Box::OfSize(static_cast<Coordinate>(region.GetSize(0)), static_cast<Coordinate>(region.GetSize(1)))
        .Shifted({ region.GetIndex(0) - start[0], region.GetIndex(1) - start[1], 0 });
    });
    return boxes;
  };
  return { boxesOf(hints.TissueRegions), boxesOf(hints.ExcludedRegions), hints.Lossy, hints.ProbeFrequency };
}

itk::UltrasoundHints
ToItkHints(const Hints & hints)
{
  const auto regionsOf = [](const std::vector<Box> & boxes) {
    std::vector<itk::ImageRegion<2>> regions(boxes.size());
    std::transform(boxes.begin(), boxes.end(), regions.begin(), [](const Box & box) {
      return itk::ImageRegion<2>(
        { { box.lower[0], box.lower[1] } },
        { { static_cast<itk::SizeValueType>(box.Size(0)), static_cast<itk::SizeValueType>(box.Size(1)) } });
    });
    return regions;
  };
  return { regionsOf(hints.views), regionsOf(hints.excluded), hints.lossy, hints.megahertz };
}
} // namespace despeckle
