#ifndef despeckleMasking_h
#define despeckleMasking_h

#include "despeckleSource.h"
#include "despeckleWeights.h"

#include <optional>

namespace despeckle
{
/** Which pixels to filter. */
struct Masking
{
  enum class Mode : std::uint8_t
  {
    Automatic,
    None,
    Given
  };

  Masking(Mode way = Mode::Automatic, Source from = {}, Weights networks = {})
    : mode(way)
    , source(std::move(from))
    , weights(std::move(networks))
  {}

  Mode mode;
  /** For Given: from PlaceMask(). For Automatic, optionally: the colour frames whose brightness is being filtered, in
   * which the tissue is then found. Either has as many slices as the image. */
  Source source;
  /** For Automatic. MaskingUnder() takes them from the settings. */
  Weights weights;
};

/** The pixel of the whole at which a part starts, if the two share a grid along the first `dimensions` axes. */
std::optional<Index>
PlaceOnGrid(const Geometry & part, const Geometry & whole, unsigned dimensions);

/** By their geometries, to a pixel of the mask. That is no accident, even where a geometry is the default. */
bool
SpansSameSpace(const Source & mask, const Source & image);

struct PlacedMask
{
  /** With the image's axes, and a byte for each pixel that is not 0 in tissue. */
  Source source;
  /** What is read of the mask for a part of the image. It may be empty. */
  std::function<Part(const Part &)> partFor;
};

/** Lays a mask over an image where their geometries say, with each pixel taking the nearest of the mask's. One that has
 * no geometry, or misses the image, must have its size. A picture serves every slice, and one frame serves every time.
 *
 * Throws std::invalid_argument for a mask that fits neither way. */
PlacedMask
PlaceMask(const Source & mask, const Source & image);

/** The same for a mask from a file or an array, whose third axis is the image's frames if that is a clip.
 * The layers of a segmentation count as one. */
Masking
MaskingBy(const Source & stack, const Source & image);

/** 1 where the mask, which may be null, lets a pixel change, and 0 elsewhere. */
void
WriteTissue(const PixelSpan & mask, const Box & box, const PixelSpan & result);
} // namespace despeckle

#endif
