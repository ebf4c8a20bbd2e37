#include "despeckleMasking.h"

#include "despeckleGridMap.h"
#include "despeckleVector.h"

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

/** A tool that drops the geometry leaves the origin at zero, and the axes along those of the space. */
bool
LooksDropped(const Geometry & geometry)
{
  return geometry.origin == std::array<double, 3>{} && std::abs(geometry.axes[0][0] * geometry.axes[1][1]) > 0.9999;
}

PlacedMask
Shifted(const Source & mask, const Layout & image, const Index & corner, bool isPicture)
{
  const Layout own = mask.layout;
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
  return { { { image.size, image.frames }, read, mask.access }, partFor };
}

PlacedMask
Resampled(const Source & mask, const Layout & image, const GridMap & map)
{
  const auto partFor = [=, own = mask.layout](const Part & part) {
    const Box box = map(part.box).Intersection(own.Whole().box);
    return own.frames > 1 ? Part{ box, part.first, part.end } : Part{ box };
  };
  const auto read = [=, readLabels = mask.read](Coordinate time, const Box & box, PixelBuffer & room) {
    const Part        part = partFor({ box, time, time + 1 });
    const PixelBuffer own(part.box);
    if (!part.Empty())
    {
      WriteFlags(readLabels(part.first, part.box, room), own.Span(), part.box);
    }
    const PixelSpan flags = room.Reset(box);
    for (const Index pixel : Positions(box))
    {
      const Index nearest = map(pixel);
      *flags.At(pixel) = part.box.Contains(BoxAt(nearest)) ? *own.Span().At(nearest) : 0;
    }
    return flags;
  };
  return { { { image.size, image.frames }, read, mask.access }, partFor };
}

/** Slicer keeps segments that overlap in layers, which its files have where a sequence has frames. */
bool
HasLayers(const Source & mask)
{
  const Metadata::Tags & tags = mask.metadata.tags;
  return mask.layout.frames > 1 &&
         std::any_of(tags.begin(), tags.end(), [](const auto & tag) { return tag.first == "Segment0_Layer"; });
}

Source
UnionOfLayers(const Source & layers)
{
  const auto read = [layers](Coordinate, const Box & box, PixelBuffer & room) {
    const PixelSpan   any = room.Reset(box);
    const PixelBuffer flags(box);
    PixelBuffer       layerRoom;
    FillBytes(any, box, 0);
    for (Coordinate layer = 0; layer < layers.layout.frames; ++layer)
    {
      WriteFlags(layers.read(layer, box, layerRoom), flags.Span(), box);
      std::transform(any.first, any.first + box.Count(), flags.Span().first, any.first, std::bit_or<>());
    }
    return any;
  };
  return { { layers.layout.size }, read, layers.access, layers.geometry };
}
} // namespace

std::optional<Index>
PlaceOnGrid(const Geometry & part, const Geometry & whole, unsigned dimensions)
{
  Index place{};
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    const double pixels =
      (Dot(part.origin, whole.axes[axis]) - Dot(whole.origin, whole.axes[axis])) / whole.spacing[axis];
    bool sameStep = std::abs(part.spacing[axis] / whole.spacing[axis] - 1) < 1e-4;
    for (unsigned k = 0; k < 3; ++k)
    {
      // A sheared grid has no such simple places.
      const double overlap = k == axis ? 1 : 0;
      sameStep = sameStep && (k >= dimensions || std::abs(Dot(part.axes[axis], whole.axes[k]) - overlap) < 1e-4);
    }
    const bool onPixel = std::abs(pixels) < 1e9 && std::abs(pixels - std::round(pixels)) < 0.05;
    if (!sameStep || !onPixel)
    {
      return std::nullopt;
    }
    place[axis] = std::lround(pixels);
  }
  return place;
}

bool
SpansSameSpace(const Source & mask, const Source & image)
{
  const Box own = mask.layout.Whole().box;
  const Box reached = GridMap(image.geometry, mask.geometry, !mask.layout.IsVolume())(image.layout.Whole().box);
  return own.Grown({ 1, 1, 1 }).Contains(reached) && reached.Grown({ 1, 1, 1 }).Contains(own);
}

PlacedMask
PlaceMask(const Source & mask, const Source & image)
{
  const Layout & own = mask.layout;
  const Index &  size = image.layout.size;
  const bool isPicture = !own.IsVolume() && (mask.geometry.dimensions == 2 || !mask.geometry.isPlaced || size[2] == 1);
  const bool fits = own.size[0] == size[0] && own.size[1] == size[1] && (own.size[2] == size[2] || isPicture);
  const bool fitsInTime = own.frames == 1 || own.frames == image.layout.frames;
  if (fitsInTime && mask.geometry.isPlaced && image.geometry.isPlaced &&
      !(fits && LooksDropped(mask.geometry) && !SpansSameSpace(mask, image)))
  {
    if (const auto corner = PlaceOnGrid(mask.geometry, image.geometry, isPicture ? 2 : 3))
    {
      return Shifted(mask, image.layout, *corner, isPicture);
    }
    if (const GridMap map(image.geometry, mask.geometry, isPicture);
        !map(image.layout.Whole().box).Intersection(own.Whole().box).Empty())
    {
      return Resampled(mask, image.layout, map);
    }
  }
  if (!fits || !fitsInTime)
  {
    throw std::invalid_argument("the mask is " + SizeText(own.StackSize()) + ", but the image is " +
                                SizeText(image.layout.StackSize()) +
                                ", and their geometries do not lay one over the other");
  }
  return Shifted(mask, image.layout, {}, isPicture);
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
  if (HasLayers(stack))
  {
    return MaskingBy(UnionOfLayers(stack), image);
  }
  const auto   asVolume = [](const Source & source) { return Regrouped(source, source.layout.StackSize()[2]); };
  const Source mask = stack.layout.IsVolume() ? stack : asVolume(stack);
  if (image.layout.IsVolume())
  {
    return { Masking::Mode::Given, PlaceMask(mask, image).source };
  }
  // A slice for each frame is that frame's, wherever either file puts it.
  if (image.layout.frames > 1 && mask.layout.size[2] == image.layout.frames)
  {
    return { Masking::Mode::Given, PlaceMask(Regrouped(mask, 1), image).source };
  }
  // With three axes of space, all frames lie in one place.
  const bool sharesPlace = image.geometry.dimensions == 3 && stack.layout.frames == 1;
  return { Masking::Mode::Given, PlaceMask(mask, sharesPlace ? image : asVolume(image)).source };
}
} // namespace despeckle
