#include "despeckleDicomSource.h"

#include <cmath>
#include <sstream>

namespace despeckle
{
namespace
{
void
AddRegions(const dicom::Header & header, Stack & stack)
{
  using Content = dicom::Region::Content;
  std::vector<Box> waveforms;
  for (const dicom::Region & region : header.regions)
  {
    const Box box{ { region.lower[0], region.lower[1], 0 }, { region.upper[0], region.upper[1], 1 } };
    // Some scanners type their only 2D region as colour flow, and a flow box has tissue under it.
    if ((region.content == Content::Tissue || region.content == Content::Flow) &&
        std::min(box.Size(0), box.Size(1)) > 1)
    {
      stack.views.push_back(box);
    }
    else if (region.content == Content::NotTissue)
    {
      stack.excluded.push_back(box);
    }
    else if (region.content == Content::Waveform)
    {
      waveforms.push_back(box);
    }
  }
  // Over a scan, a trace is found by its pixels, and the tissue around it is filtered.
  if (stack.views.empty())
  {
    stack.excluded.insert(stack.excluded.end(), waveforms.begin(), waveforms.end());
  }
}

Geometry
GeometryOf(const dicom::Header & header, const DicomGroup & group)
{
  Geometry geometry;
  geometry.dimensions = group.frames.size() > 1 || !group.placements.empty() ? 3 : 2;
  geometry.spacing = { header.spacing[0], header.spacing[1], 1 };
  if (!group.placements.empty())
  {
    const dicom::Placement & first = group.placements.front();
    geometry.origin = first.position;
    geometry.axes = { first.alongRow, first.alongColumn, first.Normal() };
    if (group.placements.size() > 1)
    {
      geometry.spacing[2] =
        (group.placements.back().Height() - first.Height()) / static_cast<double>(group.placements.size() - 1);
    }
  }
  return geometry;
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

Source
DicomGroup::ToSource() const
{
  const dicom::Header &      header = HeaderOf(*frames[0].file);
  const dicom::FrameFormat & format = header.format;
  Source                     source{ {}, GeometryOf(header, *this), "DICOM", {} };
  Stack &                    stack = source.stack;
  const std::array           types{ SampleType::UInt8, SampleType::Int8, SampleType::UInt16, SampleType::Int16 };
  stack.layout = { { format.width, format.height, static_cast<Coordinate>(frames.size()) },
                   types[(format.bitsAllocated == 16 ? 2 : 0) + (format.isSigned ? 1 : 0)],
                   format.channels };
  stack.read = [all = frames, bytes = format.ByteCount()](Coordinate first, Coordinate end, void * slices) {
    for (Coordinate slice = first; slice < end; ++slice)
    {
      const DicomFrame & frame = all[slice];
      Blaming(frame.file->Path(),
              [&] { frame.file->ReadFrame(frame.number, static_cast<char *>(slices) + (slice - first) * bytes); });
    }
  };
  stack.isVolume = placements.size() > 1;
  stack.lossy = header.lossy;
  stack.megahertz = header.megahertz;
  AddRegions(header, stack);
  return source;
}

DicomGroup::Slices
DicomGroup::SlicesByFrame() const
{
  Slices slices;
  for (std::size_t slice = 0; slice < frames.size(); ++slice)
  {
    slices[{ frames[slice].file.get(), frames[slice].number }] = static_cast<Coordinate>(slice);
  }
  return slices;
}

std::vector<DicomGroup>
TissueOf(std::vector<DicomGroup> groups)
{
  groups.erase(std::remove_if(groups.begin(), groups.end(), [](const DicomGroup & group) { return !group.isTissue; }),
               groups.end());
  return groups;
}

std::vector<DicomGroup>
GroupsOf(const std::vector<DicomPointer> & files)
{
  std::vector<DicomGroup> groups;
  if (files.size() == 1)
  {
    for (const dicom::FrameGroup & own : HeaderOf(*files[0]).groups)
    {
      DicomGroup & group = groups.emplace_back(DicomGroup{ {}, own.placements, own.isTissue });
      for (const unsigned frame : own.frames)
      {
        group.frames.push_back({ files[0], frame });
      }
    }
    return groups;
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
  DicomGroup & volume = groups.emplace_back();
  for (const DicomPointer & file : sorted)
  {
    if (!volume.placements.empty() && OnlyPlacement(*file).Height() <= volume.placements.back().Height())
    {
      throw FileError(file->Path(), "another slice lies in the same place");
    }
    volume.frames.push_back({ file, 0 });
    volume.placements.push_back(OnlyPlacement(*file));
  }
  return groups;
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

bool
AreEvenlySpaced(const std::vector<double> & heights)
{
  if (heights.size() < 3)
  {
    return false;
  }
  const double step = (heights.back() - heights.front()) / static_cast<double>(heights.size() - 1);
  const auto   uneven = [=](double lower, double upper) { return std::abs(upper - lower - step) >= 0.25 * step; };
  return std::adjacent_find(heights.begin(), heights.end(), uneven) == heights.end();
}
} // namespace despeckle
