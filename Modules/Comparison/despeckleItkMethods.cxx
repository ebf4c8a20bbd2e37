// ITK's own filters, run on one tile at a time so that they get masks, mirrored borders and streaming.
#include "despeckleItkMethods.h"

#include "despeckleComparisonSupport.h"
#include "itkDiscreteGaussianImageFilter.h"
#include "itkGradientAnisotropicDiffusionImageFilter.h"
#include "itkMedianImageFilter.h"

namespace despeckle
{
namespace
{
template <typename TFilter, typename TConfigure>
void
RunOnTile(const Plane & pixels, const Plane & result, const TConfigure & configure)
{
  using Image = typename TFilter::InputImageType;
  const auto regionOf = [&](const Box & box) {
    typename Image::RegionType region;
    for (unsigned axis = 0; axis < Image::ImageDimension; ++axis)
    {
      region.SetIndex(axis, box.lower[axis] - pixels.box.lower[axis]);
      region.SetSize(axis, box.Size(axis));
    }
    return region;
  };
  const auto packed = [](Image & image, const Box & box) {
    return Plane{ image.GetBufferPointer(), box, box.Size(0), box.Size(0) * box.Size(1) };
  };
  const auto copyRows = [](const Plane & from, const Plane & to) {
    for (const Index row : Rows(to.box))
    {
      std::copy_n(from.At(row), to.box.Size(0), to.At(row));
    }
  };
  const auto image = Image::New();
  image->SetRegions(regionOf(pixels.box));
  image->Allocate();
  copyRows(pixels, packed(*image, pixels.box));
  const auto filter = TFilter::New();
  filter->SetInput(image);
  filter->SetNumberOfWorkUnits(1);
  // An iterative filter has to work on the halo too.
  const Box & made = configure(*filter) ? pixels.box : result.box;
  filter->GetOutput()->SetRequestedRegion(regionOf(made));
  filter->Update();
  copyRows(packed(*filter->GetOutput(), made), result);
}

/** `configure` sets the filter up, and returns whether it iterates. */
template <template <typename, typename> class TFilter, typename TConfigure>
AlgorithmPointer
FromItk(Coordinate halo, unsigned dimensions, const TConfigure & configure)
{
  return MakeAlgorithm(AlongAxes(halo, dimensions), [=](const Plane & pixels, const Plane & result, Workspace &) {
    if (dimensions == 2)
    {
      RunOnTile<TFilter<itk::Image<float, 2>, itk::Image<float, 2>>>(pixels, result, configure);
    }
    else
    {
      RunOnTile<TFilter<itk::Image<float, 3>, itk::Image<float, 3>>>(pixels, result, configure);
    }
  });
}
} // namespace

Parameters
MedianOptions::Describe()
{
  return { RadiusParameter(radius) };
}

AlgorithmPointer
MedianOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * radius }))
  {
    return nullptr;
  }
  const Coordinate reach = RadiusOr(radius, survey, 1.7);
  return FromItk<itk::MedianImageFilter>(reach, survey.Dimensions(), [=](auto & filter) {
    filter.SetRadius(reach);
    return false;
  });
}

Parameters
GaussianOptions::Describe()
{
  return { { "sigma", sigma, { 0, 24 }, "pixels", "The deviation. 0 goes by the speckle size." } };
}

AlgorithmPointer
GaussianOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { sigma }))
  {
    return nullptr;
  }
  const double     deviation = sigma > 0 ? sigma : SmoothingScale(survey);
  const Coordinate reach = std::lround(4 * deviation) + 3;
  return FromItk<itk::DiscreteGaussianImageFilter>(reach, survey.Dimensions(), [=](auto & filter) {
    filter.SetVariance(deviation * deviation);
    filter.SetMaximumError(1e-3);
    filter.SetMaximumKernelWidth(static_cast<int>(reach));
    return false;
  });
}

Parameters
DiffusionOptions::Describe()
{
  return { { "iterations", iterations, { 0, 500 }, "", "Of the largest stable step. 0 goes by the speckle size." },
           { "conductance",
             conductance,
             { 0, 1e9 },
             "levels a pixel",
             "K in exp(-gradient^2 / 2 K^2). 0 goes by the measured speckle." } };
}

AlgorithmPointer
DiffusionOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * iterations, conductance }))
  {
    return nullptr;
  }
  const double     step = std::pow(0.5, survey.Dimensions() + 1);
  const Coordinate count =
    iterations > 0 ? iterations : std::min(std::lround(0.6 * std::pow(SmoothingScale(survey), 2) / step), 120L);
  const double gradient = conductance > 0 ? conductance : 2.8 * TypicalDeviation(survey) / SmoothingScale(survey);
  return FromItk<itk::GradientAnisotropicDiffusionImageFilter>(count, survey.Dimensions(), [=](auto & filter) {
    filter.SetNumberOfIterations(count);
    filter.SetTimeStep(step);
    filter.SetConductanceParameter(1);
    // Otherwise it would measure each tile's own.
    filter.SetFixedAverageGradientMagnitude(gradient);
    return true;
  });
}
} // namespace despeckle
