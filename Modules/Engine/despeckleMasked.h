#ifndef despeckleMasked_h
#define despeckleMasked_h

#include "despeckleOutline.h"
#include "despecklePixels.h"

namespace despeckle
{
/** Grey levels, and optionally a mask of bytes that is not 0 in tissue. Values that are not finite are never tissue. */
struct Masked
{
  PixelSpan grey;
  PixelSpan mask{};
  /** The levels are read as so many times the samples. */
  double scale{ 1 };

  bool
  MayHaveGaps() const
  {
    return IsFloating(grey.type) || mask;
  }

  Masked
  Moved(const Index & shift) const
  {
    return { grey.Moved(shift), mask.Moved(shift), scale };
  }

  /** Null where there is no mask. */
  const std::uint8_t *
  MaskAt(const Index & at) const
  {
    return mask ? mask.At(at) : nullptr;
  }

  /** Reads part of a row, with NaN for all that is not tissue. */
  void
  Read(const Index & at, Coordinate count, float * result) const;
};

/** Where filtered values go. Tissue moves `share` of the way from its original, and all else keeps its exact value. */
struct Blend
{
  PixelSpan originals;
  PixelSpan result;
  float     share{ 1 };
  /** Of the filtered values, as in Masked. */
  double scale{ 1 };

  /** Part of a row. The mask may be null. */
  void
  Write(const Index & at, Coordinate count, const std::uint8_t * mask, const float * filtered) const;
};

/** The smallest box that holds all that the mask has in `within`. */
Box
TissueBounds(const Masked & input, const Box & within);

/** Of those bounds. */
Outline
TissueOutline(const Masked & input, const Box & bounds);
} // namespace despeckle

#endif
