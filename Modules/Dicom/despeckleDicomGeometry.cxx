#include "despeckleDicomGeometry.h"

#include "despeckleDicomVendorVolumes.h"
#include "despeckleDicomFrameGroups.h"

#include <algorithm>
#include <cmath>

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
    region.box.lower[axis] = static_cast<Coordinate>(std::clamp(std::min(first, last), 0.0, size));
    region.box.upper[axis] = static_cast<Coordinate>(std::clamp(std::max(first, last) + 1, 0.0, size));
    // Many scanners name the pixel after the last.
    region.wasTooLarge = region.wasTooLarge || last > size + 1;
  };
  region.box.upper[2] = 1;
  region.hasLowPriority = std::fmod(NumberOf(item, DCM_RegionFlags).value_or(0), 2) == 1;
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

bool
IsHidden(const Region & region, const std::vector<Region> & regions)
{
  return region.hasLowPriority && std::any_of(regions.begin(), regions.end(), [&](const Region & other) {
           return !other.hasLowPriority && other.content == region.content && other.millimetresPerPixel &&
                  other.box.Contains(region.box);
         });
}

bool
AreOneScale(const std::array<double, 2> & a, const std::array<double, 2> & b)
{
  return std::abs(a[0] / b[0] - 1) < 0.01 && std::abs(a[1] / b[1] - 1) < 0.01;
}

void
ReadCalibration(DcmItem & dataset, const FrameAttributes & attributes, Header & header)
{
  // DICOM gives the distance between rows first.
  const auto rowFirst = [](DcmItem * item, const DcmTagKey & tag) {
    return Lengths(NumberOf(item, tag, 1), NumberOf(item, tag, 0), 1);
  };
  const Vector ofVendor = VendorSpacingOf(dataset).value_or(Vector());
  auto         spacing = Lengths(ofVendor[0], ofVendor[1], 1);
  bool         hasOtherScale = false;
  for (const Region::Content content : { Region::Content::Tissue, Region::Content::Flow })
  {
    for (const Region & region : header.regions)
    {
      if (region.content != content || IsHidden(region, header.regions))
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
      hasOtherScale =
        hasOtherScale || (region.millimetresPerPixel && !AreOneScale(*region.millimetresPerPixel, *spacing));
    }
  }
  if (hasOtherScale)
  {
    header.warnings.emplace_back(
      "its scans differ in scale, so one spacing for the picture is right only for the first; "
      "DICOM's regions alone can hold the others");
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
} // namespace

void
ReadGeometry(DcmItem & dataset, Header & header)
{
  for (DcmItem * item : ItemsOf(&dataset, DCM_SequenceOfUltrasoundRegions))
  {
    header.regions.push_back(ReadRegion(item, header.format));
  }
  const FrameAttributes attributes(dataset);
  ReadCalibration(dataset, attributes, header);
  header.rescale = { NumberOf(&dataset, DCM_RescaleSlope).value_or(1),
                     NumberOf(&dataset, DCM_RescaleIntercept).value_or(0) };
  GroupFrames(dataset, attributes, header);
}
} // namespace despeckle::dicom
