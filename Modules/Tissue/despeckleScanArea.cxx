#include "despeckleScanArea.h"

#include "despeckleMarks.h"
#include "despecklePlane.h"

namespace despeckle
{
namespace
{
/** The commonest level among flat pixels. */
int
BackgroundLevel(const PixelSpan & picture)
{
  constexpr Coordinate        stride = 4;
  constexpr int               brightest = 64;
  std::array<Coordinate, 256> histogram{};
  const Coordinate            width = picture.box.Size(0);
  for (Coordinate y = 0; y + 1 < picture.box.Size(1); y += stride)
  {
    const std::uint8_t * row = RowOf(picture, y);
    for (Coordinate x = 0; x + 1 < width; x += stride)
    {
      histogram[row[x]] += row[x] == row[x + 1] && row[x] == row[x + width] ? 1 : 0;
    }
  }
  const auto * const commonest = std::max_element(histogram.cbegin(), histogram.cbegin() + brightest);
  // Dark, smooth tissue has flat pixels too, but spread over many levels.
  const bool standsOut = *commonest * stride * stride * 50 >= picture.box.Count();
  return standsOut ? static_cast<int>(commonest - histogram.cbegin()) : 0;
}

BitImage
LevelsAround(const PixelSpan & picture, int level, int below, int above)
{
  const auto lowest = static_cast<std::uint8_t>(std::max(level - below, 0));
  const auto highest = static_cast<std::uint8_t>(level + above);
  return Where(picture, [=](std::uint8_t value) { return value >= lowest && value <= highest; });
}

/** Wide areas at the background's level. Small ones inside the picture are dark tissue. */
BitImage
FindBackground(const PixelSpan & picture, int level)
{
  constexpr Coordinate smallestInnerArea = 2000;

  const Box inner = picture.box.Grown(AlongAxes(-1, 2));
  BitImage  background(picture.box.Size(0), picture.box.Size(1));
  for (const Component & part : FindComponents(LevelsAround(picture, level, 2, 2).Opened(4, 4)))
  {
    if (part.area >= smallestInnerArea || !inner.Contains(part.bounds))
    {
      part.AddTo(background);
    }
  }
  // Takes in the wedges that the square missed, and then the ringing that JPEG leaves along a sector's edge.
  return background.GrownThrough(LevelsAround(picture, level, 0, 0).Opened(1, 1), 12)
    .GrownThrough(LevelsAround(picture, level, 8, 8), 4);
}

bool
IsLevelWith(std::uint8_t value, std::uint8_t neighbour)
{
  const auto difference = static_cast<std::uint8_t>(std::max(value, neighbour) - std::min(value, neighbour));
  return difference <= static_cast<std::uint8_t>(value >= 64 ? 1 : 0);
}

/** Panels and grey bars: rectangles that are constant along one axis. */
BitImage
FindPanels(const PixelSpan & picture)
{
  const Coordinate width = picture.box.Size(0);
  const BitImage levelAcross = BitImage::FromRows(width, picture.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    const std::uint8_t * row = RowOf(picture, y);
    std::transform(
      row, row + width - 1, row + 1, flags, [](std::uint8_t a, std::uint8_t b) { return IsLevelWith(a, b); });
  });
  const BitImage levelDown = BitImage::FromRows(width, picture.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    if (y + 1 < picture.box.Size(1))
    {
      std::transform(
        RowOf(picture, y), RowOf(picture, y) + width, RowOf(picture, y + 1), flags, [](std::uint8_t a, std::uint8_t b) {
          return IsLevelWith(a, b);
        });
    }
    else
    {
      std::fill_n(flags, width, 0);
    }
  });
  const BitImage upright = levelAcross.Opened(3, 16);
  const BitImage lying = levelDown.Opened(16, 3);
  const BitImage bars = upright.Dilated(1, 0) | lying.Dilated(0, 1);
  // Patches of nearly black tissue are level too, but a bar or a panel reaches above them.
  const BitImage bright = Where(picture, [](std::uint8_t value) { return value > 24; });
  const BitImage brightBars = (upright | lying) & bright;
  return brightBars.GrownThrough(bars, brightBars.Count() > 0 ? 16 : 0);
}

/** Keeps the large areas of echoes, and the islands among them. Small areas elsewhere are blurred text and symbols. */
BitImage
KeepScans(const BitImage & solid)
{
  const std::vector<Component> parts = FindComponents(solid);
  Coordinate                   largest = 0;
  for (const Component & part : parts)
  {
    largest = std::max(largest, part.area);
  }
  const Coordinate shorterSide = std::min(solid.Width(), solid.Height());
  const auto       isScan = [&](const Component & part) {
    const Coordinate thickness = std::min(part.bounds.Size(0), part.bounds.Size(1));
    return part.area * 20 >= largest && part.area * 200 >= solid.Width() * solid.Height() &&
           thickness * 11 >= shorterSide;
  };
  Box scans;
  for (const Component & part : parts)
  {
    if (isScan(part))
    {
      scans = scans.Union(part.bounds);
    }
  }
  BitImage kept(solid.Width(), solid.Height());
  for (const Component & part : parts)
  {
    if (scans.Contains(part.bounds))
    {
      part.AddTo(kept);
    }
  }
  return kept;
}
} // namespace

BitImage
FindScanArea(const PixelSpan & picture, const ScanAreaHints & hints)
{
  if (picture.type != SampleType::UInt8)
  {
    return FindScanArea(ToDisplayLevels(picture).Span(), hints);
  }
  const BitImage   panels = FindPanels(picture);
  const int        level = BackgroundLevel(picture);
  const BitImage   textured = ~(FindBackground(picture, level) | panels);
  const Coordinate margin = hints.lossy ? 3 : 2;
  // A trace along the scan's edge cuts off pockets of background.
  BitImage echoes = textured - FindMarks(picture, textured, hints.lossy)
                                 .Dilated(margin, margin)
                                 .GrownThrough(LevelsAround(picture, level, 0, 0), 4);
  // A panel often has a frame or a shadow.
  echoes = echoes - panels.Dilated(4, 4);
  if (hints.allowed)
  {
    echoes = echoes & *hints.allowed;
  }
  if (hints.colour)
  {
    echoes = echoes - hints.colour->Dilated(margin - 1, margin - 1);
  }
  return KeepScans(echoes.Opened(3, 3)).GrownThrough(echoes, 4);
}

BitImage
FindScannedVoxels(const PixelSpan & slice)
{
  const Coordinate   width = slice.box.Size(0);
  std::vector<float> row(width + MaximumLanes);
  const BitImage     empty = BitImage::FromRows(width, slice.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    ReadFloats(slice, { 0, y, 0 }, width, row.data());
    std::transform(row.begin(), row.begin() + width, flags, [](float value) { return value == 0; });
  });
  return ~empty.Opened(2, 2).GrownThrough(empty, 2);
}
} // namespace despeckle
