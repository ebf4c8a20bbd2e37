// SPDX-License-Identifier: Apache-2.0
#ifndef itkScanAreaImageFilter_hxx
#define itkScanAreaImageFilter_hxx

#include "itkScanAreaImageFilter.h"

namespace itk
{
template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::EnlargeOutputRequestedRegion(DataObject *)
{
  despeckle::ToItkImage(this->GetOutput()).RequestWholeSlices();
}

template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::GenerateInputRequestedRegion()
{
  despeckle::ItkDriver::Request request{ despeckle::ToItkImage(this->GetInput()) };
  request.settings = m_Settings;
  request.findsTissue = true;
  request.heedsFile = true;
  request.sliceBySlice = m_SliceBySlice;
  m_Driver.RequestInputs(request, despeckle::ToItkImage(this->GetOutput()).requested());
}

template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::GenerateData()
{
  this->AllocateOutputs();
  m_Driver.Generate({ {}, despeckle::ToItkImage(this->GetOutput()) });
}

template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SliceBySlice: " << (m_SliceBySlice ? (*m_SliceBySlice ? "On" : "Off") : "the input's") << '\n';
  os << indent << "Weights: " << m_Settings.weights.GetHash() << '\n';
}
} // namespace itk

#endif
