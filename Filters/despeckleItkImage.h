// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleItkImage_h
#define despeckleItkImage_h

#include "DespeckleExport.h"
#include "despeckleSource.h"
#include "itkImage.h"
#include "itkUltrasoundHints.h"

#include <complex>

namespace despeckle
{
/** An ITK image of any type, so that the pipeline logic is compiled once. The fourth axis is time. Parts count from the
 * first pixel of the largest possible region, so no result depends on an image's start index. */
struct Despeckle_EXPORT ItkImage
{
  /** Null for an optional image that is left out. */
  itk::DataObject * object{};
  Layout            layout;
  Geometry          geometry;
  Index             start{};
  bool              isComplex{};

  std::function<Part()>             requested;
  std::function<void(const Part &)> request;
  /** Null for a frame that is not in the buffer. */
  std::function<PixelSpan(Coordinate time)> held;

  void
  RequestWholeSlices() const;

  /** Runs the pipeline above the image until its buffer holds the part. */
  void
  Fetch(const Part & part) const;

  /** Each read fetches. */
  Source
  ToSource() const;
};

template <typename TImage>
Part
ToPart(const typename TImage::RegionType & region, const TImage & image)
{
  std::array<Coordinate, 4> lower{};
  std::array<Coordinate, 4> upper{ 1, 1, 1, 1 };
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    lower[axis] = region.GetIndex(axis) - image.GetLargestPossibleRegion().GetIndex(axis);
    upper[axis] = lower[axis] + static_cast<Coordinate>(region.GetSize(axis));
  }
  return { { { lower[0], lower[1], lower[2] }, { upper[0], upper[1], upper[2] } }, lower[3], upper[3] };
}

template <typename TImage>
typename TImage::RegionType
ToRegion(const Part & part, const TImage & image)
{
  typename TImage::RegionType region = image.GetLargestPossibleRegion();
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    region.SetIndex(axis, region.GetIndex(axis) + (axis < 3 ? part.box.lower[axis] : part.first));
    region.SetSize(axis, static_cast<itk::SizeValueType>(axis < 3 ? part.box.Size(axis) : part.end - part.first));
  }
  return region;
}

/** The image must outlive the result. The pipeline may change the regions of a const input. */
template <typename TImage>
ItkImage
ToItkImage(const TImage * constant)
{
  static_assert(TImage::ImageDimension >= 2 && TImage::ImageDimension <= 4, "Images have two to four dimensions.");
  using Sample = typename itk::NumericTraits<typename TImage::PixelType>::ValueType;
  ItkImage result;
  if (constant == nullptr)
  {
    return result;
  }
  auto *           image = const_cast<TImage *>(constant);
  const Part       whole = ToPart(image->GetLargestPossibleRegion(), *image);
  const Coordinate channels = image->GetNumberOfComponentsPerPixel();
  result.object = image;
  result.isComplex = std::is_same_v<typename TImage::PixelType, std::complex<Sample>>;
  result.layout = { whole.box.upper, whole.end, SampleTypeFor<Sample>, channels };

  typename TImage::PointType corner;
  image->TransformIndexToPhysicalPoint(image->GetLargestPossibleRegion().GetIndex(), corner);
  Geometry & geometry = result.geometry;
  geometry.dimensions = TImage::ImageDimension == 2 ? 2 : 3;
  geometry.isPlaced = true;
  for (unsigned int axis = 0; axis < geometry.dimensions; ++axis)
  {
    result.start[axis] = image->GetLargestPossibleRegion().GetIndex(axis);
    geometry.spacing[axis] = image->GetSpacing()[axis];
    geometry.origin[axis] = corner[axis];
    for (unsigned int row = 0; row < geometry.dimensions; ++row)
    {
      geometry.axes[axis][row] = image->GetDirection()(row, axis);
    }
  }

  result.requested = [image] { return ToPart(image->GetRequestedRegion(), *image); };
  result.request = [image](const Part & part) { image->SetRequestedRegion(ToRegion(part, *image)); };
  result.held = [image, channels](Coordinate time) {
    const Part   part = ToPart(image->GetBufferedRegion(), *image);
    const auto * samples = reinterpret_cast<const Sample *>(image->GetBufferPointer());
    return samples != nullptr && time >= part.first && time < part.end
             ? PixelSpan::Of(samples + (time - part.first) * part.box.Count() * channels, part.box, channels)
             : PixelSpan();
  };
  return result;
}

/** The image, the first input of its filter, that of the filter above, and so on. */
Despeckle_EXPORT std::vector<itk::DataObject *>
                 ImagesAbove(itk::DataObject * image);

/** Whether its pixels were changed, or set at all, by other hands than its source's. */
Despeckle_EXPORT bool
WasEdited(const itk::DataObject & image);

/** The key of the dictionary under which AttachFile() leaves a file. */
constexpr const char * FileKey = "UltrasoundSource";

/** Leaves with an image the file that it was read from, where the filters below it find it. */
Despeckle_EXPORT void
AttachFile(const ItkImage & image, Source file);

/** Null if none was attached to this very image. */
Despeckle_EXPORT const Source *
FileOf(const itk::DataObject & image);

/** The first of ImagesAbove() that has one, or null. */
const itk::DataObject *
NearestWithFile(itk::DataObject * image);

Despeckle_EXPORT Hints
ToHints(const itk::UltrasoundHints & hints, const Index & start);

Despeckle_EXPORT itk::UltrasoundHints
                 ToItkHints(const Hints & hints);
} // namespace despeckle

#endif
