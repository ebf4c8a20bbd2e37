// SPDX-License-Identifier: Apache-2.0
#ifndef itkUltrasoundDespeckleImageFilter_hxx
#define itkUltrasoundDespeckleImageFilter_hxx

#include "itkUltrasoundDespeckleImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::UltrasoundDespeckleImageFilter()
{
  this->SetNumberOfRequiredOutputs(2);
  this->SetNthOutput(1, TissueImageType::New());
  this->m_Driver.OfferPlan();
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetMethod(const std::string & name)
{
  if (name != this->m_Settings.method)
  {
    this->m_Settings.ChangeMethod(name);
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetParameter(const std::string & name,
                                                                        const std::string & value)
{
  auto & parameters = this->m_Settings.parameters;
  if (const auto old = parameters.find(name); old == parameters.end() || old->second != value)
  {
    parameters[name] = value;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetParameter(const std::string & name, double value)
{
  this->SetParameter(name, despeckle::FormatNumber(value));
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetHints(const UltrasoundHints & hints)
{
  m_Hints = hints;
  this->Modified();
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::ClearHints()
{
  if (m_Hints)
  {
    m_Hints.reset();
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::MakeOutput(
  ProcessObject::DataObjectPointerArraySizeType index)
{
  return index == 1 ? DataObject::Pointer(TissueImageType::New()) : Superclass::MakeOutput(index);
}

template <typename TInputImage, typename TOutputImage>
despeckle::MethodChoice
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::ChooseMethod() const
{
  despeckle::MethodChoice method{ this->m_Settings.method };
  for (const auto & [name, value] : this->m_Settings.parameters)
  {
    method.values.emplace_back(name, value);
  }
  return method;
}

template <typename TInputImage, typename TOutputImage>
despeckle::ItkDriver::Request
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  despeckle::ItkDriver::Request request = Superclass::MakeRequest();
  request.findsTissue = m_FindScanArea;
  request.heedsFile = true;
  request.hints = m_Hints;
  return request;
}

template <typename TInputImage, typename TOutputImage>
despeckle::ItkDriver::Outputs
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::DescribeOutputs()
{
  return { despeckle::ToItkImage(this->GetOutput()), despeckle::ToItkImage(this->GetTissueOutput()) };
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "FindScanArea: " << (m_FindScanArea ? "On" : "Off") << '\n';
  os << indent << "Hints: " << (m_Hints ? "set" : "the file's") << '\n';
}
} // namespace itk

#endif
