#include "despeckleMaskFile.h"

#include "despeckleGridMap.h"
#include "despeckleImageReader.h"
#include "despeckleVector.h"

namespace despeckle
{
namespace
{
/** 2 if the mask's pixels are pixels of this grid, 1 if only its axes are the grid's, and otherwise 0. Either may be
 * sheared, and the axes turned. */
int
FitOn(const Geometry & grid, const Geometry & mask)
{
  const auto isAlong = [&](const std::array<double, 3> & axis) {
    return std::any_of(grid.axes.begin(), grid.axes.end(), [&](const std::array<double, 3> & own) {
      const std::array<double, 3> across = Cross(own, axis);
      return Dot(across, across) < 1e-8;
    });
  };
  if (!std::all_of(mask.axes.begin(), mask.axes.begin() + mask.dimensions, isAlong))
  {
    return 0;
  }
  return GridMap(mask, grid, false).HitsPixels() ? 2 : 1;
}

/** Tools differ in which of NIfTI's two transforms they go by, and a mask that was drawn by the other has that one. */
const Geometry &
GridFor(const Source & mask, const Source & image)
{
  const std::optional<Geometry> & other = image.metadata.otherPlace;
  if (!other || !mask.geometry.isPlaced)
  {
    return image.geometry;
  }
  const int usual = FitOn(image.geometry, mask.geometry);
  const int unusual = FitOn(*other, mask.geometry);
  // A mask with both transforms has been read by the same choice as the image.
  if (usual == unusual && usual < 2 && !mask.metadata.otherPlace)
  {
    throw std::runtime_error("the image's qform and sform differ, and the mask lies on neither's grid; resample the "
                             "mask to the image");
  }
  return unusual > usual ? *other : image.geometry;
}
} // namespace

Masking
MaskingByFile(const fs::path & path, const Source & source, Ledger & ledger)
{
  Source mask = OpenImage(path, ledger);
  // One whole slice serves all, even if it was saved as a volume.
  if (mask.layout.StackSize() == Index{ source.layout.size[0], source.layout.size[1], 1 })
  {
    mask.geometry.dimensions = 2;
  }
  // These are what a file gets that says nothing, and no reason to accept another size.
  if (mask.geometry.origin == Geometry().origin && mask.geometry.spacing == Geometry().spacing &&
      !SpansSameSpace(mask, source))
  {
    mask.geometry.isPlaced = false;
  }
  Source image = source;
  image.geometry = Blaming(path, [&] { return GridFor(mask, source); });
  return Blaming(path, [&] { return MaskingBy(mask, image); });
}
} // namespace despeckle
