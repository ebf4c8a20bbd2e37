#ifndef itkDespeckleRegions_h
#define itkDespeckleRegions_h

#include "despeckleBox.h"
#include "itkImageRegion.h"

// Boxes count from the first pixel of the largest possible region, so no result depends on an image's start index.
namespace itk::DespeckleRegions
{
template <unsigned int VDimension>
despeckle::Box
ToBox(const ImageRegion<VDimension> & region, const ImageRegion<VDimension> & largest)
{
  despeckle::Box box = despeckle::Box::OfSize(1, 1);
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    box.lower[axis] = region.GetIndex(axis) - largest.GetIndex(axis);
    box.upper[axis] = box.lower[axis] + static_cast<despeckle::Coordinate>(region.GetSize(axis));
  }
  return box;
}

template <unsigned int VDimension>
ImageRegion<VDimension>
ToRegion(const despeckle::Box & box, const ImageRegion<VDimension> & largest)
{
  ImageRegion<VDimension> region;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    region.SetIndex(axis, box.lower[axis] + largest.GetIndex(axis));
    region.SetSize(axis, static_cast<SizeValueType>(box.Size(axis)));
  }
  return region;
}

template <typename TImage>
despeckle::Box
WholeBox(const TImage & image)
{
  return ToBox(image.GetLargestPossibleRegion(), image.GetLargestPossibleRegion());
}

template <typename TImage>
despeckle::Box
BufferedBox(const TImage & image)
{
  return ToBox(image.GetBufferedRegion(), image.GetLargestPossibleRegion());
}

template <typename TImage>
despeckle::Box
RequestedBox(const TImage & image)
{
  return ToBox(image.GetRequestedRegion(), image.GetLargestPossibleRegion());
}

/** Asks for a box of a filter's input. The pipeline may change that much of a const input. */
template <typename TImage>
TImage &
Request(const TImage & image, const despeckle::Box & box)
{
  auto & input = const_cast<TImage &>(image);
  input.SetRequestedRegion(ToRegion(box, image.GetLargestPossibleRegion()));
  return input;
}

template <typename TImage>
void
RequestWholeSlices(const TImage & image)
{
  Request(image, WholeBox(image).WithAxisOf(RequestedBox(image), 2));
}

/** Runs the pipeline above an image until its buffer holds the box. */
template <typename TImage>
void
Fetch(const TImage & image, const despeckle::Box & box)
{
  TImage & input = Request(image, box);
  input.PropagateRequestedRegion();
  input.UpdateOutputData();
  if (!BufferedBox(image).Contains(box))
  {
    itkGenericExceptionMacro("An input has no source, and its buffer does not hold its largest possible region.");
  }
}
} // namespace itk::DespeckleRegions

#endif
