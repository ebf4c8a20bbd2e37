#include "despeckleMasking.h"

namespace despeckle
{
namespace
{
/** Tissue is where any colour is not 0. */
void
WriteFlags(const PixelSpan & labels, const PixelSpan & flags, const Box & box)
{
  const Coordinate colours = labels.channels >= 3 ? 3 : 1;
  WithSampleType(labels.type, [&, width = box.Size(0)](auto zero) {
    for (const Index row : Rows(box))
    {
      const auto *   pixel = labels.At<decltype(zero)>(row);
      std::uint8_t * result = flags.At(row);
      for (Coordinate x = 0; x < width; ++x, pixel += labels.channels)
      {
        result[x] = std::count(pixel, pixel + colours, zero) < colours ? 1 : 0;
      }
    }
  });
}

Index
CornerOf(const Source & mask, const Source & image, bool isPicture)
{
  const Index & own = mask.layout.size;
  const Index & size = image.layout.size;
  const bool    fits = own[0] == size[0] && own[1] == size[1] && (own[2] == size[2] || isPicture);
  // A tool that drops the geometry leaves the origin at zero.
  const bool isPlaced =
    mask.geometry.isPlaced && image.geometry.isPlaced && !(fits && mask.geometry.origin == std::array<double, 3>{});
  const std::optional<Index> corner =
    isPlaced ? PlaceOnGrid(mask.geometry, image.geometry, isPicture ? 2 : 3) : std::nullopt;
  if ((!fits && !corner) || (mask.layout.frames != 1 && mask.layout.frames != image.layout.frames))
  {
    throw std::invalid_argument("the mask is " + SizeText(mask.layout.StackSize()) + ", but the image is " +
                                SizeText(image.layout.StackSize()) + ", and their grids do not say where it lies");
  }
  return corner.value_or(Index{});
}
} // namespace

std::optional<Index>
PlaceOnGrid(const Geometry & part, const Geometry & whole, unsigned dimensions)
{
  const auto dot = [](const std::array<double, 3> & a, const std::array<double, 3> & b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  Index place{};
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    const double pixels =
      (dot(part.origin, whole.axes[axis]) - dot(whole.origin, whole.axes[axis])) / whole.spacing[axis];
    const bool sameStep =
      std::abs(dot(part.axes[axis], whole.axes[axis]) * part.spacing[axis] / whole.spacing[axis] - 1) < 1e-4;
    const bool onPixel = std::abs(pixels) < 1e9 && std::abs(pixels - std::round(pixels)) < 0.05;
    if (!sameStep || !onPixel)
    {
      return std::nullopt;
    }
    place[axis] = std::lround(pixels);
  }
  return place;
}

PlacedMask
PlaceMask(const Source & mask, const Source & image)
{
  const Layout own = mask.layout;
  const bool   isPicture = !own.IsVolume() && (mask.geometry.dimensions == 2 || !mask.geometry.isPlaced);
  const Index  corner = CornerOf(mask, image, isPicture);
  const auto   partFor = [=](Part part) {
    part.box = part.box.Shifted({ -corner[0], -corner[1], -corner[2] });
    part.box = (isPicture ? part.box.WithAxisOf(own.Whole().box, 2) : part.box).Intersection(own.Whole().box);
    return own.frames > 1 ? part : Part{ part.box };
  };
  const auto read = [=, readLabels = mask.read](Coordinate time, const Box & box, PixelBuffer & room) {
    const Part part = partFor({ box, time, time + 1 });
    if (own.type == SampleType::UInt8 && own.channels == 1 && part.box.Count() == box.Count())
    {
      return readLabels(part.first, part.box, room).Moved({ corner[0], corner[1], box.lower[2] - part.box.lower[2] });
    }
    const PixelSpan flags = room.Reset(box);
    FillBytes(flags, box, 0);
    if (part.Empty())
    {
      return flags;
    }
    PixelBuffer     labelRoom;
    const PixelSpan labels = readLabels(part.first, part.box, labelRoom);
    for (Coordinate copy = 0; copy < (isPicture ? box.Size(2) : 1); ++copy)
    {
      const Index shift{ corner[0], corner[1], isPicture ? box.lower[2] + copy : corner[2] };
      WriteFlags(labels.Moved(shift), flags, part.box.Shifted(shift));
    }
    return flags;
  };
  return { { { image.layout.size, image.layout.frames }, read, mask.access }, partFor };
}

void
WriteTissue(const PixelSpan & mask, const Box & box, const PixelSpan & result)
{
  if (!mask)
  {
    FillBytes(result, box, 1);
    return;
  }
  for (const Index row : Rows(box))
  {
    std::transform(
      mask.At(row), mask.At(row) + box.Size(0), result.At(row), [](std::uint8_t flag) { return flag != 0; });
  }
}

Masking
MaskingBy(const Source & stack, const Source & image)
{
  const auto asVolume = [](const Source & source) { return Regrouped(source, source.layout.StackSize()[2]); };
  return { Masking::Mode::Given, PlaceMask(asVolume(stack), image.layout.IsVolume() ? image : asVolume(image)).source };
}
} // namespace despeckle
