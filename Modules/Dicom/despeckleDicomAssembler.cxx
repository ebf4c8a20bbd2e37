#include "despeckleDicomAssembler.h"

namespace despeckle
{
void
DicomAssembler::Add(const DicomScan & scan, Coordinate depth, const Maker & make)
{
  for (Coordinate slice = 0; slice < static_cast<Coordinate>(scan.slices.size()); ++slice)
  {
    if (slice % depth == 0)
    {
      m_Volumes.push_back({ make, slice / depth, depth, depth, {} });
    }
    m_Places[{ scan.slices[slice].file.get(), scan.slices[slice].number }] = { m_Volumes.size() - 1, slice % depth };
  }
}

void
DicomAssembler::AppendFrames(dicom::File & file, dicom::Writer & writer)
{
  const Layout layout = LayoutOf(file.GetHeader().format);
  for (unsigned frame = 0; frame < file.GetHeader().frameCount; ++frame)
  {
    const auto place = m_Places.find({ &file, frame });
    if (place == m_Places.end())
    {
      dicom::Bytes copy(layout.SliceBytes());
      Blaming(file.Path(), [&] { file.ReadFrame(frame, copy.data()); });
      writer.Append(copy.data(), writer.Encode(frame, copy.data()));
      continue;
    }
    Volume & volume = m_Volumes[place->second.first];
    if (volume.pixels.Bounds().Empty())
    {
      const Box box = Box::OfSize(layout.size[0], layout.size[1], volume.depth);
      volume.make(volume.time, volume.pixels.Reset(box, layout.type, layout.channels));
    }
    const std::uint8_t * slice = volume.pixels.Span().Slice(place->second.second).first;
    writer.Append(slice, writer.Encode(frame, slice));
    if (--volume.slicesLeft == 0)
    {
      volume.pixels = PixelBuffer();
    }
  }
}
} // namespace despeckle
