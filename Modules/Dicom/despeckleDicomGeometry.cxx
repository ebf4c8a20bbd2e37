#include "despeckleDicomGeometry.h"

#include "despeckleDicomTags.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace despeckle::dicom
{
namespace
{
/** From the Region Spatial Format and the Region Data Type of PS3.3 C.8.5.5.1. */
Region::Content
ContentOf(double format, double type)
{
  enum
  {
    NoFormat,
    Planar,
    MMode,
    Spectral,
    Waveform,
    Graphics
  };
  enum
  {
    NoType = 0,
    Tissue = 1,
    ColourFlow = 2,
    GreyBar = 13,
    ColourBar = 14
  };
  if (type == GreyBar || type == ColourBar || format == MMode || format == Spectral || format == Graphics)
  {
    return Region::Content::NotTissue;
  }
  if (format == Waveform)
  {
    return Region::Content::Waveform;
  }
  if (format == Planar)
  {
    return type == ColourFlow ? Region::Content::Flow : Region::Content::Tissue;
  }
  return Region::Content::Unknown;
}

std::optional<std::array<double, 2>>
Lengths(std::optional<double> x, std::optional<double> y, double scale)
{
  const std::array<double, 2> lengths{ std::abs(x.value_or(0)) * scale, std::abs(y.value_or(0)) * scale };
  return std::isnormal(lengths[0]) && std::isnormal(lengths[1]) ? std::optional(lengths) : std::nullopt;
}

Region
ReadRegion(DcmItem * item, const FrameFormat & format)
{
  constexpr double centimetres = 3;
  Region           region;
  region.content =
    ContentOf(NumberOf(item, DCM_RegionSpatialFormat).value_or(0), NumberOf(item, DCM_RegionDataType).value_or(0));
  const auto readAxis = [&](unsigned axis, const DcmTagKey & firstTag, const DcmTagKey & lastTag, double size) {
    const double first = NumberOf(item, firstTag).value_or(0);
    const double last = NumberOf(item, lastTag).value_or(size - 1);
    region.lower[axis] = static_cast<unsigned>(std::clamp(std::min(first, last), 0.0, size));
    region.upper[axis] = static_cast<unsigned>(std::clamp(std::max(first, last) + 1, 0.0, size));
    // Many scanners name the pixel after the last.
    region.wasTooLarge = region.wasTooLarge || last > size + 1;
  };
  readAxis(0, DCM_RegionLocationMinX0, DCM_RegionLocationMaxX1, format.width);
  readAxis(1, DCM_RegionLocationMinY0, DCM_RegionLocationMaxY1, format.height);
  if (NumberOf(item, DCM_PhysicalUnitsXDirection) == centimetres &&
      NumberOf(item, DCM_PhysicalUnitsYDirection) == centimetres)
  {
    region.millimetresPerPixel = Lengths(NumberOf(item, DCM_PhysicalDeltaX), NumberOf(item, DCM_PhysicalDeltaY), 10);
  }
  region.megahertz = NumberOf(item, DCM_TransducerFrequency).value_or(0) / 1000;
  return region;
}

/** The functional groups of an enhanced file. */
class FrameAttributes
{
public:
  explicit FrameAttributes(DcmItem & dataset)
    : m_Shared(FirstItemOf(&dataset, DCM_SharedFunctionalGroupsSequence))
    , m_PerFrame(ItemsOf(&dataset, DCM_PerFrameFunctionalGroupsSequence))
  {}

  DcmItem *
  Find(unsigned frame, const DcmTagKey & sequence) const
  {
    DcmItem * own = frame < m_PerFrame.size() ? FirstItemOf(m_PerFrame[frame], sequence) : nullptr;
    return own != nullptr ? own : FirstItemOf(m_Shared, sequence);
  }

private:
  DcmItem *              m_Shared;
  std::vector<DcmItem *> m_PerFrame;
};

void
ReadCalibration(DcmItem & dataset, const FrameAttributes & attributes, Header & header)
{
  // DICOM gives the distance between rows first.
  const auto rowFirst = [](DcmItem * item, const DcmTagKey & tag) {
    return Lengths(NumberOf(item, tag, 1), NumberOf(item, tag, 0), 1);
  };
  std::optional<std::array<double, 2>> spacing;
  for (const Region::Content content : { Region::Content::Tissue, Region::Content::Flow })
  {
    for (const Region & region : header.regions)
    {
      if (region.content != content)
      {
        continue;
      }
      header.megahertz = header.megahertz > 0 ? header.megahertz : region.megahertz;
      if (!spacing && region.millimetresPerPixel && region.wasTooLarge)
      {
        header.warnings.emplace_back(
          "a region is larger than the picture, so the picture was probably resized and its calibration is stale");
      }
      spacing = spacing ? spacing : region.millimetresPerPixel;
    }
  }
  spacing = spacing ? spacing : rowFirst(attributes.Find(0, DCM_PixelMeasuresSequence), DCM_PixelSpacing);
  spacing = spacing ? spacing : rowFirst(&dataset, DCM_PixelSpacing);
  header.calibrated = spacing.has_value();
  if (spacing)
  {
    header.spacing = *spacing;
  }
  else if (const auto ratio = rowFirst(&dataset, DCM_PixelAspectRatio))
  {
    header.spacing = { 1, (*ratio)[1] / (*ratio)[0] };
  }
}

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
  const bool   orthonormal = std::abs(std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0) - 1) < 0.01;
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

/** An enhanced file holds a volume for each kind of data and each time. Frames that all lie in one place are a clip. */
std::vector<FrameGroup>
GroupFrames(DcmItem & dataset, const FrameAttributes & attributes, unsigned frameCount)
{
  struct Slice
  {
    unsigned                 frame;
    std::optional<Placement> placement;
  };
  std::map<std::string, std::vector<Slice>> byKind;
  for (unsigned frame = 0; frame < frameCount; ++frame)
  {
    const auto placement = frameCount == 1 && dataset.tagExists(DCM_ImagePositionPatient)
                             ? PlacementOf(&dataset, DCM_ImagePositionPatient, &dataset, DCM_ImageOrientationPatient)
                             : PlacementOf(attributes, frame);
    byKind[TextOf(attributes.Find(frame, DCM_ImageDataTypeSequence), DCM_DataType)].push_back({ frame, placement });
  }
  std::vector<FrameGroup> groups;
  for (auto & [kind, slices] : byKind)
  {
    const bool isTissue = kind.empty() || kind == "TISSUE_INTENSITY";
    const bool placed =
      std::all_of(slices.begin(), slices.end(), [](const Slice & slice) { return slice.placement.has_value(); });
    if (placed)
    {
      std::stable_sort(slices.begin(), slices.end(), [](const Slice & a, const Slice & b) {
        return a.placement->Height() < b.placement->Height();
      });
    }
    const bool volumes =
      placed && (frameCount == 1 || slices.front().placement->Height() < slices.back().placement->Height());
    const std::size_t first = groups.size();
    std::size_t       time = 0;
    for (std::size_t k = 0; k < slices.size(); ++k)
    {
      // The frames at one height follow each other in time.
      time =
        volumes && k > 0 && slices[k].placement->Height() - slices[k - 1].placement->Height() < 1e-4 ? time + 1 : 0;
      groups.resize(std::max(groups.size(), first + time + 1), { {}, {}, isTissue });
      groups[first + time].frames.push_back(slices[k].frame);
      if (volumes)
      {
        groups[first + time].placements.push_back(*slices[k].placement);
      }
    }
  }
  return groups;
}
} // namespace

Vector
Placement::Normal() const
{
  const Vector & a = alongRow;
  const Vector & b = alongColumn;
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}

double
Placement::Height() const
{
  const Vector normal = Normal();
  return std::inner_product(position.begin(), position.end(), normal.begin(), 0.0);
}

void
ReadGeometry(DcmItem & dataset, Header & header)
{
  for (DcmItem * item : ItemsOf(&dataset, DCM_SequenceOfUltrasoundRegions))
  {
    header.regions.push_back(ReadRegion(item, header.format));
  }
  const FrameAttributes attributes(dataset);
  ReadCalibration(dataset, attributes, header);
  header.millisecondsPerFrame =
    std::max(NumberOf(&dataset, DCM_FrameTime).value_or(NumberOf(&dataset, DCM_FrameTimeVector, 1).value_or(0)), 0.0);
  header.groups = GroupFrames(dataset, attributes, header.frameCount);
}
} // namespace despeckle::dicom
