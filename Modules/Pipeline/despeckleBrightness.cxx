#include "despeckleBrightness.h"

#include "despeckleFrameReader.h"

namespace despeckle
{
GreyImage
ToGrey(const Source & source, Coordinate first, Coordinate end)
{
  const FrameReader reader(Regrouped(source, 1), { Masking::Mode::None });
  const Box         picture = reader.GetSource().layout.Whole().box;
  GreyImage         grey{ { picture.Size(0), picture.Size(1), end - first }, {} };
  grey.levels.resize(grey.Bounds().Count() + MaximumLanes);
  Frame room;
  for (Coordinate slice = first; slice < end; ++slice)
  {
    Masked{ reader.Read(slice, picture, room).masked.grey }.Read(
      {}, picture.Count(), &grey.levels[(slice - first) * picture.Count()]);
  }
  grey.levels.resize(grey.Bounds().Count());
  return grey;
}

double
PeakOf(const Layout & layout)
{
  if (layout.type == SampleType::UInt8 || layout.channels > 1)
  {
    return 255;
  }
  return layout.type == SampleType::UInt16 ? 65535 : 0;
}
} // namespace despeckle
