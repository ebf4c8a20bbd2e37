#ifndef FilterSupport_h
#define FilterSupport_h

#include "TestSupport.h"
#include "despeckleLinear.h"
#include "itkBlockFusionDespeckleImageFilter.h"
#include "itkImageAlgorithm.h"
#include "itkLLMMSEDespeckleImageFilter.h"
#include "itkLearnedDespeckleImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "itkWaveletBilateralDespeckleImageFilter.h"
#include "itkWaveletShrinkageDespeckleImageFilter.h"

namespace despeckle::test
{
template <typename TImage>
auto
PixelsOf(const TImage * image)
{
  return std::vector(image->GetBufferPointer(),
                     image->GetBufferPointer() + image->GetBufferedRegion().GetNumberOfPixels());
}

template <typename TImage>
typename TImage::Pointer
NewImage(const typename TImage::RegionType & region)
{
  auto image = TImage::New();
  image->SetRegions(region);
  image->Allocate(true);
  return image;
}

/** Correlated noise of deviation near 12, on levels of 80 and 150. */
template <typename TImage>
typename TImage::Pointer
SpeckledImage(const typename TImage::RegionType & region, Random & random, double contrast = 1)
{
  auto         image = NewImage<TImage>(region);
  Workspace    workspace;
  const Plane  noise = workspace.NewPlane(ToItkImage(image.GetPointer()).layout.Whole().box);
  const double reach = contrast * (TImage::ImageDimension == 2 ? 62 : 108);
  FilterSeparably(RandomPlane(noise.box.Grown({ 1, 1, 1 }), random, workspace, -reach, reach),
                  Taps::Mean(1),
                  TImage::ImageDimension,
                  noise,
                  workspace);
  auto * pixel = image->GetBufferPointer();
  for (const Index at : Positions(noise.box))
  {
    *pixel++ = ConvertPixel<typename TImage::PixelType>(*noise.At(at) + (at[0] % 64 + at[2] > 40 ? 150.0 : 80.0));
  }
  return image;
}

inline std::string
ErrorOf(itk::ProcessObject * filter)
{
  try
  {
    filter->Update();
  }
  catch (const itk::ExceptionObject & error)
  {
    return error.GetDescription();
  }
  return "no error";
}

#define EXPECT_HOLDS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

/** Hands on exactly what is asked of it, and notes each request. */
template <typename TImage>
class Rationer : public itk::ImageToImageFilter<TImage, TImage>
{
public:
  using Self = Rationer;
  using Pointer = itk::SmartPointer<Self>;
  itkNewMacro(Self);

  std::vector<typename TImage::RegionType> requests;

protected:
  void
  GenerateData() override
  {
    this->AllocateOutputs();
    requests.push_back(this->GetOutput()->GetRequestedRegion());
    itk::ImageAlgorithm::Copy(this->GetInput(), this->GetOutput(), requests.back(), requests.back());
  }
};

template <typename TImage>
typename Rationer<TImage>::Pointer
Rationed(const TImage * image)
{
  auto rationer = Rationer<TImage>::New();
  rationer->SetInput(image);
  return rationer;
}

template <typename TImage>
typename TImage::Pointer
Streamed(TImage * output, unsigned divisions)
{
  auto streamer = itk::StreamingImageFilter<TImage, TImage>::New();
  streamer->SetInput(output);
  streamer->SetNumberOfStreamDivisions(divisions);
  streamer->Update();
  return streamer->GetOutput();
}
} // namespace despeckle::test

#endif
