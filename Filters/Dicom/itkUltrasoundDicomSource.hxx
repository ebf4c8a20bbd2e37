// SPDX-License-Identifier: Apache-2.0
#ifndef itkUltrasoundDicomSource_hxx
#define itkUltrasoundDicomSource_hxx

#include "itkUltrasoundDicomSource.h"

namespace itk
{
template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::GenerateOutputInformation()
{
  m_Opened = despeckle::OpenDicomFor({ m_FileNames, m_VolumeIndex }, ImageDimension);
  const despeckle::Geometry &          geometry = m_Opened.source.geometry;
  const despeckle::Layout &            layout = m_Opened.source.layout;
  const despeckle::Index               size = ImageDimension == 4 ? layout.size : layout.StackSize();
  typename TOutputImage::SizeType      imageSize;
  typename TOutputImage::SpacingType   spacing;
  typename TOutputImage::PointType     origin;
  typename TOutputImage::DirectionType direction;
  direction.SetIdentity();
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    imageSize[axis] = static_cast<SizeValueType>(axis < 3 ? size[axis] : layout.frames);
    spacing[axis] = axis < 3 ? geometry.spacing[axis] : 1;
    origin[axis] = axis < 3 ? geometry.origin[axis] : 0;
    // Part of a tilted slice's direction is no direction.
    for (unsigned int row = 0; row < 3 && axis < 3 && ImageDimension > 2; ++row)
    {
      direction(row, axis) = geometry.axes[axis][row];
    }
  }
  TOutputImage * output = this->GetOutput();
  output->SetLargestPossibleRegion(typename TOutputImage::RegionType(imageSize));
  output->SetSpacing(spacing);
  output->SetOrigin(origin);
  output->SetDirection(direction);
  output->SetNumberOfComponentsPerPixel(static_cast<unsigned int>(layout.channels));
  despeckle::AttachFile(despeckle::ToItkImage(output), m_Opened.source);
}

template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::EnlargeOutputRequestedRegion(DataObject *)
{
  despeckle::ToItkImage(this->GetOutput()).RequestWholeSlices();
}

template <typename TOutputImage>
void
UltrasoundDicomSource<TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  despeckle::ReadDicomInto(m_Opened, despeckle::ToItkImage(this->GetOutput()), *this);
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
