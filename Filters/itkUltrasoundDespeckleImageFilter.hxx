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
  if (name == m_Method)
  {
    return;
  }
  // "auto" has none, so those are meant for this method.
  if (m_Method != "auto")
  {
    m_Parameters.clear();
  }
  m_Method = name;
  this->Modified();
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetParameter(const std::string & name,
                                                                        const std::string & value)
{
  this->SetValue({ name, value });
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetParameter(const std::string & name, double value)
{
  this->SetValue({ name, value });
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetValue(const despeckle::MethodChoice::Value & value)
{
  if (const auto old = m_Parameters.find(value.name); old == m_Parameters.end() || old->second.value != value.value)
  {
    m_Parameters.insert_or_assign(value.name, value);
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
UltrasoundDespeckleImageFilter<TInputImage, TOutputImage>::SetSliceBySlice(bool sliceBySlice)
{
  if (!m_ThirdAxisIsSet)
  {
    m_ThirdAxisIsSet = true;
    this->Modified();
  }
  Superclass::SetSliceBySlice(sliceBySlice);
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
  despeckle::MethodChoice method{ m_Method };
  for (const auto & [name, value] : m_Parameters)
  {
    method.values.push_back(value);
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
  if (!m_ThirdAxisIsSet)
  {
    request.sliceBySlice.reset();
  }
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
