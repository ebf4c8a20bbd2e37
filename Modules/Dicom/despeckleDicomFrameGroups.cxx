#include "despeckleDicomFrameGroups.h"

#include "despeckleDicomVendorVolumes.h"
#include "despeckleNumbers.h"
#include "despeckleVector.h"

#include <dcmtk/dcmdata/dcelem.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace despeckle::dicom
{
namespace
{
std::optional<Placement>
PlacementOf(DcmItem *         positionItem,
            const DcmTagKey & position,
            DcmItem *         orientationItem,
            const DcmTagKey & orientation)
{
  if (!NumberOf(positionItem, position, 2))
  {
    return std::nullopt;
  }
  Placement placement;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    placement.position[axis] = NumberOf(positionItem, position, axis).value_or(0);
    placement.alongRow[axis] = NumberOf(orientationItem, orientation, axis).value_or(placement.alongRow[axis]);
    placement.alongColumn[axis] =
      NumberOf(orientationItem, orientation, axis + 3).value_or(placement.alongColumn[axis]);
  }
  const Vector normal = placement.Normal();
  const bool   orthonormal = std::abs(Dot(normal, normal) - 1) < 0.01;
  return orthonormal && std::isfinite(placement.Height()) ? std::optional(placement) : std::nullopt;
}

std::optional<Placement>
PlacementOf(const FrameAttributes & attributes, unsigned frame)
{
  const auto inPatient = PlacementOf(attributes.Find(frame, DCM_PlanePositionSequence),
                                     DCM_ImagePositionPatient,
                                     attributes.Find(frame, DCM_PlaneOrientationSequence),
                                     DCM_ImageOrientationPatient);
  return inPatient ? inPatient
                   : PlacementOf(attributes.Find(frame, DCM_PlanePositionVolumeSequence),
                                 DCM_ImagePositionVolume,
                                 attributes.Find(frame, DCM_PlaneOrientationVolumeSequence),
                                 DCM_ImageOrientationVolume);
}

std::optional<Placement>
PlacementOfFile(DcmItem & dataset)
{
  return PlacementOf(&dataset, DCM_ImagePositionPatient, &dataset, DCM_ImageOrientationPatient);
}

bool
PointsTo(DcmItem & item, const DcmTagKey & pointer, const DcmTagKey & tag)
{
  DcmElement * element = nullptr;
  DcmTagKey    value;
  return item.findAndGetElement(pointer, element).good() && element->getTagVal(value).good() && value == tag;
}

/** The values of an attribute that has one for each frame. Asking DCMTK for each in turn would take quadratic time. */
std::vector<double>
VectorOf(DcmItem & dataset, const DcmTagKey & tag, unsigned count)
{
  std::string text = TextOf(&dataset, tag);
  std::replace(text.begin(), text.end(), '\\', ' ');
  std::vector<double> values = NumbersIn(WithDecimalPoints(text));
  return values.size() == count ? values : std::vector<double>();
}

/** For slices that have no places of their own: how far each lies from the first. Empty if the frames are times. */
std::vector<double>
HeightsOf(DcmItem & dataset, const Header & header, const std::optional<Cartesian> & cartesian)
{
  const bool isTimed = dataset.tagExists(DCM_FrameIncrementPointer) || header.millisecondsPerFrame > 0;
  if (PointsTo(dataset, DCM_FrameIncrementPointer, DCM_SliceLocationVector))
  {
    return VectorOf(dataset, DCM_SliceLocationVector, header.frameCount);
  }
  std::vector<double> heights;
  if (VendorSpacingOf(dataset) || PointsTo(dataset, DCM_FrameIncrementPointer, DCM_SpacingBetweenSlices) ||
      (!isTimed && header.sliceSpacing > 0))
  {
    for (unsigned frame = 0; frame < header.frameCount && header.frameCount > 1; ++frame)
    {
      heights.push_back((cartesian ? frame % cartesian->slices : frame) *
                        (header.sliceSpacing > 0 ? header.sliceSpacing : 1));
    }
  }
  return heights;
}

std::vector<double>
SecondsOf(DcmItem & dataset, const FrameAttributes & attributes, const Header & header, unsigned slicesPerTime)
{
  std::vector<double> milliseconds = VectorOf(dataset, DCM_FrameTimeVector, header.frameCount / slicesPerTime);
  const bool          isTimed = Times::IsPossibleStep(NumberOf(&dataset, DCM_FrameTime).value_or(0) / 1000);
  const bool          isListed =
    !milliseconds.empty() && (PointsTo(dataset, DCM_FrameIncrementPointer, DCM_FrameTimeVector) || !isTimed);
  std::partial_sum(milliseconds.begin(), milliseconds.end(), milliseconds.begin());
  const double rate =
    NumberOf(&dataset, DCM_CineRate).value_or(NumberOf(&dataset, DCM_RecommendedDisplayFrameRate).value_or(0));
  const double step =
    Times::IsPossibleStep(header.millisecondsPerFrame / 1000) || rate <= 0 ? header.millisecondsPerFrame : 1000 / rate;
  std::vector<double> seconds;
  for (unsigned frame = 0; frame < header.frameCount; ++frame)
  {
    const unsigned time = frame / slicesPerTime;
    seconds.push_back(NumberOf(attributes.Find(frame, DCM_TemporalPositionSequence), DCM_TemporalPositionTimeOffset)
                        .value_or((isListed ? milliseconds[time] - milliseconds[0] : time * step) / 1000));
  }
  return seconds;
}

struct Slice
{
  unsigned                 frame;
  std::optional<Placement> placement;
  /** It sorts the frames in time, and is equal for those of one volume where the file says which those are. */
  std::vector<double> moment;
};

/** The numbers of the dimensions that are neither places nor kinds of data. */
std::vector<unsigned>
DimensionsOfTime(DcmItem & dataset)
{
  const std::array      others{ DCM_ImagePositionVolume,         DCM_ImagePositionPatient,
                           DCM_InStackPositionNumber,       DCM_DataType,
                           DCM_PlanePositionVolumeSequence, DCM_PlanePositionSequence,
                           DCM_ImageDataTypeSequence };
  std::vector<unsigned> numbers;
  unsigned              number = 0;
  for (DcmItem * dimension : ItemsOf(&dataset, DCM_DimensionIndexSequence))
  {
    const auto isNamed = [&](const DcmTagKey & tag) { return PointsTo(*dimension, DCM_DimensionIndexPointer, tag); };
    numbers.insert(numbers.end(), std::any_of(others.begin(), others.end(), isNamed) ? 0 : 1, number++);
  }
  return numbers;
}

std::vector<double>
MomentOf(const FrameAttributes & attributes, unsigned frame, const std::vector<unsigned> & dimensions)
{
  DcmItem *           content = attributes.Find(frame, DCM_FrameContentSequence);
  std::vector<double> moment;
  for (const unsigned dimension : dimensions)
  {
    if (const auto index = NumberOf(content, DCM_DimensionIndexValues, dimension))
    {
      moment.push_back(*index);
    }
  }
  const auto offset = NumberOf(attributes.Find(frame, DCM_TemporalPositionSequence), DCM_TemporalPositionTimeOffset);
  return moment.empty() ? std::vector{ NumberOf(content, DCM_TemporalPositionIndex).value_or(offset.value_or(0)) }
                        : moment;
}

bool
AreLevel(const Slice & lower, const Slice & upper)
{
  return upper.placement->Height() - lower.placement->Height() < 1e-4;
}

/** Slices that are sorted by their heights, and then in time. */
std::vector<std::vector<Slice>>
VolumesOf(const std::vector<Slice> & slices)
{
  std::map<std::vector<double>, std::vector<Slice>> byMoment;
  for (const Slice & slice : slices)
  {
    byMoment[slice.moment].push_back(slice);
  }
  std::vector<std::vector<Slice>> volumes;
  for (const auto & [moment, volume] : byMoment)
  {
    if (volume.size() > 1 && std::adjacent_find(volume.begin(), volume.end(), AreLevel) == volume.end())
    {
      volumes.push_back(volume);
    }
  }
  if (volumes.size() == byMoment.size())
  {
    return volumes;
  }
  // Each slice has a time of its own, or none has. Then the frames at one height follow each other.
  volumes.clear();
  for (std::size_t k = 0, time = 0; k < slices.size(); ++k)
  {
    time = k > 0 && AreLevel(slices[k - 1], slices[k]) ? time + 1 : 0;
    volumes.resize(std::max(volumes.size(), time + 1));
    volumes[time].push_back(slices[k]);
  }
  return volumes;
}

/** A volume for each time. Frames that all lie in one place are a clip. */
void
AddGroups(std::vector<Slice> slices, bool isTissue, Header & header)
{
  std::stable_sort(slices.begin(), slices.end(), [](const Slice & a, const Slice & b) { return a.moment < b.moment; });
  std::vector<Slice> byHeight = slices;
  const bool         isPlaced =
    std::all_of(slices.begin(), slices.end(), [](const Slice & slice) { return slice.placement.has_value(); });
  if (isPlaced)
  {
    std::stable_sort(byHeight.begin(), byHeight.end(), [](const Slice & a, const Slice & b) {
      return a.placement->Height() < b.placement->Height();
    });
  }
  const bool areVolumes = isPlaced && (header.frameCount == 1 || !AreLevel(byHeight.front(), byHeight.back()));
  for (const std::vector<Slice> & members :
       areVolumes ? VolumesOf(byHeight) : std::vector<std::vector<Slice>>{ slices })
  {
    FrameGroup & group = header.groups.emplace_back(FrameGroup{ {}, {}, isTissue });
    for (const Slice & slice : members)
    {
      group.frames.push_back(slice.frame);
      if (areVolumes)
      {
        group.placements.push_back(*slice.placement);
      }
    }
  }
}
} // namespace

Vector
Placement::Normal() const
{
  return Cross(alongRow, alongColumn);
}

double
Placement::Height() const
{
  return Dot(position, Normal());
}

void
GroupFrames(DcmItem & dataset, const FrameAttributes & attributes, Header & header)
{
  const std::optional<Cartesian> cartesian = CartesianOf(dataset);
  header.isCartesian = cartesian.has_value();
  header.millisecondsPerFrame =
    std::max(NumberOf(&dataset, DCM_FrameTime).value_or(NumberOf(&dataset, DCM_FrameTimeVector, 1).value_or(0)), 0.0);
  const std::optional<Vector> ofVendor = VendorSpacingOf(dataset);
  header.sliceSpacing = ofVendor
                          ? (*ofVendor)[2]
                          : std::abs(NumberOf(attributes.Find(0, DCM_PixelMeasuresSequence), DCM_SpacingBetweenSlices)
                                       .value_or(NumberOf(&dataset, DCM_SpacingBetweenSlices).value_or(0)));
  header.seconds = SecondsOf(
    dataset, attributes, header, cartesian && header.frameCount % cartesian->slices == 0 ? cartesian->slices : 1);

  const std::vector<double>                 heights = HeightsOf(dataset, header, cartesian);
  const std::vector<unsigned>               dimensions = DimensionsOfTime(dataset);
  const std::optional<Placement>            first = PlacementOfFile(dataset);
  std::map<std::string, std::vector<Slice>> byKind;
  for (unsigned frame = 0; frame < header.frameCount; ++frame)
  {
    std::optional<Placement> placement = header.frameCount == 1 && first ? first : PlacementOf(attributes, frame);
    if (!placement && !heights.empty() && std::isfinite(heights[frame] - heights[0]))
    {
      placement = first.value_or(Placement());
      for (unsigned axis = 0; axis < 3; ++axis)
      {
        placement->position[axis] += (heights[frame] - heights[0]) * placement->Normal()[axis];
      }
    }
    byKind[TextOf(attributes.Find(frame, DCM_ImageDataTypeSequence), DCM_DataType)].push_back(
      { frame, placement, MomentOf(attributes, frame, dimensions) });
  }
  for (const auto & [kind, slices] : byKind)
  {
    AddGroups(slices, kind.empty() || kind == "TISSUE_INTENSITY", header);
  }
}
} // namespace despeckle::dicom
