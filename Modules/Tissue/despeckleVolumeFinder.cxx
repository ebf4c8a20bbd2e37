#include "despeckleVolumeFinder.h"

#include "despeckleInk.h"
#include "despeckleTissueFinder.h"

#include <cstdlib>

namespace despeckle
{
namespace
{
/** Darker marks may be the holes of a reconstruction. */
constexpr std::uint8_t DarkestInk = 64;

/** The bright pixels of the middle picture that have its level in nearly all of the others. */
BitImage
FindStill(const std::vector<PixelSpan> & pictures)
{
  constexpr int     compressionNoise = 8;
  const PixelSpan & middle = pictures[pictures.size() / 2];
  const PixelBuffer misses(middle.box);
  std::uint8_t *    counts = misses.Span().first;
  for (const PixelSpan & picture : pictures)
  {
    for (Coordinate k = 0, count = middle.box.Count(); k < count; ++k)
    {
      counts[k] += std::abs(picture.first[k] - middle.first[k]) > compressionNoise ? 1 : 0;
    }
  }
  return Where(misses.Span(), [allowed = pictures.size() / 5](std::uint8_t count) { return count <= allowed; }) &
         Where(middle, [](std::uint8_t level) { return level >= DarkestInk; });
}

/** The pixels of which the network is surest. */
BitImage
SurestOf(const AnnotationLogits & logits)
{
  return Where(logits.values.Span(), [](std::uint8_t logit) { return logit >= SureOfMovingAnnotation; }) &
         Where(logits.picture, [](std::uint8_t level) { return level >= DarkestInk; });
}
} // namespace

bool
ShowScreen(const std::vector<PixelSpan> & slices, const Hints & hints, const Weights & weights)
{
  // About as many as two letters have.
  constexpr Coordinate     fewestPixels = 24;
  const DisplayMap         display(slices, hints.padding);
  std::vector<PixelBuffer> rooms(slices.size());
  std::vector<PixelSpan>   pictures;
  pictures.reserve(slices.size());
  for (std::size_t k = 0; k < slices.size(); ++k)
  {
    pictures.push_back(display.Apply(slices[k], rooms[k]));
  }
  const BitImage   still = FindStill(pictures);
  AnnotationLogits logits(pictures[pictures.size() / 2], weights);
  const BitImage   sharp = BlockStatistics(logits.picture, still).SharperThan({ DarkestInk, DarkestInk });
  Workspace        workspace;
  logits.Follow(sharp, sharp, still, workspace);
  return (SurestOf(logits) & still).Count() >= fewestPixels;
}

VolumeFinder::VolumeFinder(const std::vector<PixelSpan> & samples, const Hints & hints, Weights weights)
  : m_Hints(hints)
  , m_Weights(std::move(weights))
  , m_Display(samples, hints.padding)
  , m_Sharpest(BlockStatistics::Legible)
{
  std::vector<BlockStatistics> bare;
  PixelBuffer                  room;
  for (const PixelSpan & sample : samples)
  {
    const PixelSpan picture = m_Display.Apply(sample, room);
    const BitImage  scanned = Scanned(sample);
    bare.emplace_back(picture, scanned - WithMargin(Drawn(picture, scanned)));
  }
  m_Sharpest = BlockStatistics::SeldomExceeded(bare);
}

BitImage
VolumeFinder::Find(const PixelSpan & grey, const BitImage & coloured) const
{
  PixelBuffer room;
  BitImage    scanned = Scanned(grey) - coloured;
  if (Drawn(m_Display.Apply(grey, room), scanned).Count() == 0)
  {
    return scanned;
  }
  // Echoes that are brighter than any of the samples' were clipped, and then look as flat as ink.
  return scanned - Drawn(DisplayMap({ grey }, m_Hints.padding).Apply(grey, room), scanned);
}

BitImage
VolumeFinder::Scanned(const PixelSpan & grey) const
{
  const BitImage empty = FindPadding(grey, { 0, 0 });
  const BitImage scanned = AllowedBy(m_Hints, grey.box) - empty.Opened(2, 2).GrownThrough(empty, 2);
  return m_Hints.padding ? scanned - FindPadding(grey, *m_Hints.padding) : scanned;
}

BitImage
VolumeFinder::Drawn(const PixelSpan & picture, const BitImage & scanned) const
{
  // The network never saw such cuts, so it must be sure of about as many pixels as a caliper has, and of more in a
  // blob, which may be an echo.
  constexpr Coordinate fewestPixels = 12;
  constexpr Coordinate reach = 7;
  const BitImage       suspects = BlockStatistics(picture, scanned).SharperThan(m_Sharpest);
  BitImage             drawn(picture.box);
  if (suspects.Count() == 0)
  {
    return drawn;
  }
  AnnotationLogits logits(picture, m_Weights);
  Workspace        workspace;
  logits.Follow(suspects, CellsAround(scanned), ~scanned, workspace);
  const BitImage surest = SurestOf(logits);
  if (surest.Count() < fewestPixels)
  {
    return drawn;
  }
  const BitImage marks = logits.Marks(SureOfStaticAnnotation);
  const BitImage core = Where(logits.values.Span(), [](std::uint8_t logit) { return logit >= SureOfStaticAnnotation; });
  const BitImage thick = core.Opened(1, 1);
  for (const Component & group : FindComponents(marks.Dilated(reach, reach)))
  {
    const bool isThin = 4 * group.CountOf(thick) < group.CountOf(core);
    if (group.CountOf(surest) >= (isThin ? 1 : 3) * fewestPixels)
    {
      group.AddTo(drawn);
    }
  }
  return FindInk(marks & drawn, logits);
}
} // namespace despeckle
