#ifndef itkUltrasoundDicomSource_hxx
#define itkUltrasoundDicomSource_hxx

#include "despeckleViews.h"
#include "itkUltrasoundDicomSource.h"

namespace itk
{
template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::GenerateOutputInformation()
{
  m_Volume = despeckle::OpenDicomVolume(m_FileNames, m_VolumeIndex);
  const despeckle::Geometry & geometry = m_Volume.source.geometry;
  const despeckle::Index &    size = m_Volume.source.stack.layout.size;
  if (ImageDimension == 2 && size[2] > 1)
  {
    itkExceptionMacro(<< m_FileNames[0] << ": it has " << size[2] << " frames, so the image needs three dimensions");
  }
  typename TOutputImage::SizeType      imageSize;
  typename TOutputImage::DirectionType direction;
  direction.SetIdentity();
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    imageSize[axis] = static_cast<SizeValueType>(size[axis]);
    // Part of a tilted slice's direction is no direction.
    for (unsigned int row = 0; row < ImageDimension && ImageDimension == 3; ++row)
    {
      direction(row, axis) = geometry.axes[axis][row];
    }
  }
  TOutputImage * output = this->GetOutput();
  output->SetLargestPossibleRegion(typename TOutputImage::RegionType(imageSize));
  output->SetSpacing(geometry.spacing.data());
  output->SetOrigin(geometry.origin.data());
  output->SetDirection(direction);
}

template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::EnlargeOutputRequestedRegion(DataObject *)
{
  DespeckleRegions::RequestWholeSlices(*this->GetOutput());
}

template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::GenerateData()
{
  using Component = typename NumericTraits<typename TOutputImage::PixelType>::ValueType;
  constexpr despeckle::Coordinate channels = std::is_arithmetic_v<typename TOutputImage::PixelType> ? 1 : 3;
  static_assert(sizeof(typename TOutputImage::PixelType) == channels * sizeof(Component),
                "Pixels must be scalars or RGB.");
  this->AllocateOutputs();
  const despeckle::Box frames = DespeckleRegions::BufferedBox(*this->GetOutput());
  auto *               result = reinterpret_cast<Component *>(this->GetOutput()->GetBufferPointer());
  for (despeckle::Coordinate frame = frames.lower[2]; frame < frames.upper[2]; ++frame)
  {
    const std::vector<float> values = m_Volume.ReadFrame(frame, channels);
    result = std::transform(values.begin(), values.end(), result, despeckle::ConvertPixel<Component, float>);
    this->IncrementProgress(1.0F / static_cast<float>(frames.Size(2)));
    if (this->GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  }
}

template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  for (const std::string & fileName : m_FileNames)
  {
    os << indent << "FileName: " << fileName << '\n';
  }
  os << indent << "VolumeIndex: " << m_VolumeIndex << '\n';
}
} // namespace itk

#endif
