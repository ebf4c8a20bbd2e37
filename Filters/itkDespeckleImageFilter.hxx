// SPDX-License-Identifier: Apache-2.0
#ifndef itkDespeckleImageFilter_hxx
#define itkDespeckleImageFilter_hxx

#include "itkDespeckleImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
DespeckleImageFilter<TInputImage, TOutputImage>::DespeckleImageFilter()
{
  this->AddOptionalInputName("MaskImage", 1);
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::SetSpeckleModel(const SpeckleModel & model)
{
  if (m_Settings.model != model)
  {
    m_Settings.model = model;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::ClearSpeckleModel()
{
  if (m_Settings.model)
  {
    m_Settings.model.reset();
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::VerifyPreconditions() const
{
  Superclass::VerifyPreconditions();
  m_Driver.Verify(this->ChooseMethod(), m_Settings);
}

template <typename TInputImage, typename TOutputImage>
typename TInputImage::RegionType
DespeckleImageFilter<TInputImage, TOutputImage>::OutputRegion() const
{
  const despeckle::ItkImage input = despeckle::ToItkImage(this->GetInput());
  const despeckle::Box      frame{ {}, despeckle::ItkDriver::OutputSize(input, m_Settings) };
  return despeckle::ToRegion({ frame, 0, input.layout.frames }, *this->GetInput());
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  Superclass::VerifyInputInformation();
  const MaskImageType * mask = this->GetMaskImage();
  const auto            region = this->OutputRegion();
  if (mask != nullptr && mask->GetLargestPossibleRegion() != region)
  {
    itkExceptionMacro("MaskImage has size " << mask->GetLargestPossibleRegion().GetSize() << " from "
                                            << mask->GetLargestPossibleRegion().GetIndex() << ", but the input has "
                                            << region.GetSize() << " from " << region.GetIndex());
  }
}

template <typename TInputImage, typename TOutputImage>
despeckle::ItkDriver::Request
DespeckleImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  despeckle::ItkDriver::Request request{ despeckle::ToItkImage(this->GetInput()),
                                         despeckle::ToItkImage(this->GetMaskImage()),
                                         this->ChooseMethod(),
                                         m_Settings };
  request.sliceBySlice = m_SliceBySlice;
  request.isLive = m_Live;
  return request;
}

template <typename TInputImage, typename TOutputImage>
despeckle::ItkDriver::Outputs
DespeckleImageFilter<TInputImage, TOutputImage>::DescribeOutputs()
{
  return { despeckle::ToItkImage(this->GetOutput()) };
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  for (const DataObject::Pointer & output : this->GetOutputs())
  {
    dynamic_cast<ImageBase<ImageDimension> &>(*output).SetLargestPossibleRegion(this->OutputRegion());
  }
  despeckle::ItkDriver::HandOnDictionary(despeckle::ToItkImage(this->GetInput()), m_Settings, *this->GetOutput());
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  m_Driver.RequestInputs(this->MakeRequest(), despeckle::ToItkImage(this->GetOutput()).requested());
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  m_Driver.Generate(this->DescribeOutputs());
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SliceBySlice: " << (m_SliceBySlice ? (*m_SliceBySlice ? "On" : "Off") : "the input's") << '\n';
  os << indent << "Live: " << (m_Live ? "On" : "Off") << '\n';
  os << indent << "SpeckleModel: " << this->GetSpeckleModel() << (m_Settings.model ? " (set)" : " (measured)") << '\n';
  despeckle::ItkDriver::Print(this->ChooseMethod(), m_Settings, os, indent);
}
} // namespace itk

#endif
