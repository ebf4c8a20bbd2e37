#include "despeckleDicomSource.h"

#include <cmath>
#include <sstream>
#include <utility>

namespace despeckle
{
namespace
{
bool
ShowsTissue(const dicom::Region & region)
{
  // Some scanners type their only 2D region as colour flow, and a flow box has tissue under it.
  return (region.content == dicom::Region::Content::Tissue || region.content == dicom::Region::Content::Flow) &&
         std::min(region.box.Size(0), region.box.Size(1)) > 1;
}

/** What shows of a region beside the scans of higher priority. */
std::vector<Box>
VisibleParts(const dicom::Region & region, const std::vector<dicom::Region> & regions)
{
  std::vector<Box> parts{ region.box };
  for (const dicom::Region & scan : regions)
  {
    if (!region.hasLowPriority || scan.hasLowPriority || !ShowsTissue(scan))
    {
      continue;
    }
    for (Box rest : std::exchange(parts, {}))
    {
      const Box hidden = rest.Intersection(scan.box);
      for (unsigned axis = 0; axis < 2 && !hidden.Empty(); ++axis)
      {
        parts.emplace_back(rest).upper[axis] = hidden.lower[axis];
        parts.emplace_back(rest).lower[axis] = hidden.upper[axis];
        rest = rest.WithAxisOf(hidden, axis);
      }
      parts.insert(parts.end(), hidden.Empty() ? 1 : 0, rest);
    }
    parts.erase(std::remove_if(parts.begin(), parts.end(), std::mem_fn(&Box::Empty)), parts.end());
  }
  return parts;
}

Hints
HintsOf(const dicom::Header & header)
{
  Hints hints{ {}, {}, header.lossy, header.megahertz };
  hints.names = header.names;
  using Content = dicom::Region::Content;
  std::vector<Box> waveforms;
  for (const dicom::Region & region : header.regions)
  {
    if (ShowsTissue(region))
    {
      hints.views.push_back(region.box);
    }
    else if (region.content == Content::NotTissue)
    {
      const std::vector<Box> parts = VisibleParts(region, header.regions);
      hints.excluded.insert(hints.excluded.end(), parts.begin(), parts.end());
    }
    else if (region.content == Content::Waveform)
    {
      waveforms.push_back(region.box);
    }
  }
  // Over a scan, a trace is found by its pixels, and the tissue around it is filtered.
  if (hints.views.empty())
  {
    hints.excluded.insert(hints.excluded.end(), waveforms.begin(), waveforms.end());
  }
  if (header.showsScan)
  {
    hints.shows = header.showsTrace ? Hints::Shows::ScanAndTrace : Hints::Shows::Scan;
  }
  else if (header.showsTrace && hints.views.empty())
  {
    hints.excluded = { Box::OfSize(header.format.width, header.format.height) };
  }
  if (header.padding)
  {
    hints.padding =
      Hints::Range{ static_cast<double>((*header.padding)[0]), static_cast<double>((*header.padding)[1]) };
  }
  return hints;
}

Geometry
GeometryOf(const dicom::Header & header, const DicomScan & scan)
{
  Geometry geometry;
  geometry.dimensions = scan.placements.empty() ? 2 : 3;
  geometry.isPlaced = true;
  geometry.spacing = { header.spacing[0], header.spacing[1], header.sliceSpacing > 0 ? header.sliceSpacing : 1 };
  if (!scan.placements.empty())
  {
    const dicom::Placement & first = scan.placements.front();
    geometry.origin = first.position;
    geometry.axes = { first.alongRow, first.alongColumn, first.Normal() };
    if (scan.placements.size() > 1)
    {
      geometry.spacing[2] =
        (scan.placements.back().Height() - first.Height()) / static_cast<double>(scan.placements.size() - 1);
    }
  }
  return geometry;
}

/** Whether the first place and one step say where every slice lies, to a tenth of a step. */
bool
IsRegular(const std::vector<dicom::Placement> & placements, const Geometry & geometry)
{
  for (std::size_t slice = 0; slice < placements.size(); ++slice)
  {
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      const double expected =
        geometry.origin[axis] + static_cast<double>(slice) * geometry.spacing[2] * geometry.axes[2][axis];
      if (std::abs(placements[slice].position[axis] - expected) > 0.1 * geometry.spacing[2])
      {
        return false;
      }
    }
  }
  return true;
}

Metadata
MetadataOf(const dicom::Header & header, const DicomScan & scan, const Source & source)
{
  Metadata            metadata;
  std::vector<double> seconds;
  for (std::size_t slice = 0; slice < scan.slices.size(); slice += source.layout.size[2])
  {
    seconds.push_back(header.seconds[scan.slices[slice].number]);
  }
  metadata.times = Times(seconds);
  metadata.notes = header.warnings;
  ForgetImpossibleTimes(metadata);
  metadata.rescale = { header.rescale[0], header.rescale[1] };
  if (header.photometric == "MONOCHROME1" && header.rescale != dicom::Header().rescale)
  {
    // The frames are turned over, and the rescale must still lead to the file's values.
    const int sum = header.format.LowestValue() + header.format.HighestValue();
    metadata.rescale = { -header.rescale[0], header.rescale[1] + sum * header.rescale[0] };
  }
  metadata.significantBits = header.format.bitsStored < header.format.bitsAllocated ? header.format.bitsStored : 0;
  for (const auto & [applies, note] :
       { std::pair(!header.calibrated, "the source has no calibration, so the result's spacing is not in mm"),
         { scan.slices.size() < header.frameCount, "the frames that are not of tissue, such as flow, are left out" },
         { header.hasReservedValues, "only DICOM keeps the calibrated values or the overlay that its pixels hold" },
         { !IsRegular(scan.placements, source.geometry),
           "the slices do not lie on a regular grid, but the result says that they do" } })
  {
    metadata.notes.insert(metadata.notes.end(), applies ? 1 : 0, note);
  }
  return metadata;
}

const dicom::Placement &
OnlyPlacement(dicom::File & file)
{
  return file.GetHeader().groups[0].placements[0];
}
} // namespace

DicomPointer
OpenDicom(const fs::path & path)
{
  return Blaming(path, [&] {
    RequireReadable(path);
    if (!dicom::LooksLikeDicom(path))
    {
      throw std::runtime_error("not a DICOM file");
    }
    return std::make_shared<dicom::File>(path);
  });
}

const dicom::Header &
HeaderOf(dicom::File & file)
{
  return *Blaming(file.Path(), [&] { return &file.GetHeader(); });
}

Layout
LayoutOf(const dicom::FrameFormat & format)
{
  return { { format.width, format.height, 1 },
           1,
           SampleTypeOf(format.bitsAllocated / 8, format.isSigned, false),
           format.channels };
}

Source
DicomScan::ToSource() const
{
  const dicom::Header & header = HeaderOf(*slices[0].file);
  Layout                layout = LayoutOf(header.format);
  layout.size[2] = std::max<Coordinate>(placements.size(), 1);
  layout.frames = static_cast<Coordinate>(slices.size()) / layout.size[2];
  Source source = SourceOf(
    layout, [all = slices, bytes = layout.SliceBytes()](Coordinate first, Coordinate end, std::uint8_t * result) {
      for (Coordinate slice = first; slice < end; ++slice)
      {
        const DicomFrame & frame = all[slice];
        Blaming(frame.file->Path(), [&] { frame.file->ReadFrame(frame.number, result + (slice - first) * bytes); });
      }
    });
  source.geometry = GeometryOf(header, *this);
  source.hints = HintsOf(header);
  source.metadata = MetadataOf(header, *this, source);
  source.access = header.isVideo ? Source::Access::Sequential : Source::Access::Slices;
  source.format = "DICOM";
  source.fields = *this;
  return source;
}

std::vector<DicomScan>
JoinedInTime(const std::vector<DicomScan> & scans)
{
  std::vector<DicomScan> joined;
  for (const DicomScan & scan : scans)
  {
    if (!joined.empty() && scan.placements.size() > 1 && scan.placements.size() == joined.back().placements.size())
    {
      joined.back().slices.insert(joined.back().slices.end(), scan.slices.begin(), scan.slices.end());
    }
    else
    {
      joined.push_back(scan);
    }
  }
  return joined;
}

std::vector<DicomScan>
ScansOf(const std::vector<DicomPointer> & files)
{
  std::vector<DicomScan> scans;
  if (files.size() == 1)
  {
    for (const dicom::FrameGroup & group : HeaderOf(*files[0]).groups)
    {
      if (!group.isTissue)
      {
        continue;
      }
      DicomScan & scan = scans.emplace_back(DicomScan{ {}, group.placements });
      for (const unsigned frame : group.frames)
      {
        scan.slices.push_back({ files[0], frame });
      }
    }
    return scans;
  }
  for (const DicomPointer & file : files)
  {
    if (VolumeKey(*file).empty() || VolumeKey(*file) != VolumeKey(*files[0]))
    {
      throw FileError(file->Path(), "not a positioned slice with the series, size and orientation of the first");
    }
  }
  std::vector<DicomPointer> sorted = files;
  std::stable_sort(sorted.begin(), sorted.end(), [](const DicomPointer & a, const DicomPointer & b) {
    return OnlyPlacement(*a).Height() < OnlyPlacement(*b).Height();
  });
  DicomScan & volume = scans.emplace_back();
  for (const DicomPointer & file : sorted)
  {
    if (!volume.placements.empty() && OnlyPlacement(*file).Height() <= volume.placements.back().Height())
    {
      throw FileError(file->Path(), "another slice lies in the same place");
    }
    volume.slices.push_back({ file, 0 });
    volume.placements.push_back(OnlyPlacement(*file));
  }
  return scans;
}

std::string
VolumeKey(dicom::File & file)
{
  const dicom::Header & header = HeaderOf(file);
  if (header.frameCount > 1 || header.groups[0].placements.empty() || file.GetIdentity().seriesUid.empty())
  {
    return {};
  }
  const dicom::FrameFormat & format = header.format;
  std::ostringstream         key;
  key << file.GetIdentity().seriesUid << ' ' << format.width << ' ' << format.height << ' ' << format.channels << ' '
      << format.bitsAllocated << ' ' << format.bitsStored << ' ' << format.isSigned << ' ' << header.spacing[0] << ' '
      << header.spacing[1];
  for (const dicom::Vector & direction : { OnlyPlacement(file).alongRow, OnlyPlacement(file).alongColumn })
  {
    for (const double cosine : direction)
    {
      key << ' ' << std::lround(std::clamp(cosine, -1.0, 1.0) * 500);
    }
  }
  return key.str();
}
} // namespace despeckle
