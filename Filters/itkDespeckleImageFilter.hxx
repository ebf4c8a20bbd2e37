#ifndef itkDespeckleImageFilter_hxx
#define itkDespeckleImageFilter_hxx

#include "despeckleTileLoader.h"
#include "itkDespeckleImageFilter.h"
#include "itkDespeckleRegions.h"

#include <stdexcept>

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
  if (m_GivenModel != model)
  {
    m_GivenModel = model;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::ClearSpeckleModel()
{
  if (m_GivenModel)
  {
    m_GivenModel.reset();
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::VerifyPreconditions() const
{
  Superclass::VerifyPreconditions();
  if (!(m_Strength >= 0 && m_Strength <= 2))
  {
    itkExceptionMacro("Strength is " << m_Strength << ", but must be from 0 to 2");
  }
  try
  {
    for (const despeckle::Parameter & parameter : this->DescribeOptions())
    {
      parameter.Verify();
    }
  }
  catch (const std::invalid_argument & error)
  {
    itkExceptionMacro(<< error.what());
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  Superclass::VerifyInputInformation();
  const MaskImageType * mask = this->GetMaskImage();
  const auto &          region = this->GetInput()->GetLargestPossibleRegion();
  if (mask != nullptr && mask->GetLargestPossibleRegion() != region)
  {
    itkExceptionMacro("MaskImage has size " << mask->GetLargestPossibleRegion().GetSize() << " from "
                                            << mask->GetLargestPossibleRegion().GetIndex() << ", but the input has "
                                            << region.GetSize() << " from " << region.GetIndex());
  }
}

template <typename TInputImage, typename TOutputImage>
bool
DespeckleImageFilter<TInputImage, TOutputImage>::MayHaveGaps() const
{
  return this->GetMaskImage() != nullptr || std::is_floating_point_v<typename TInputImage::PixelType>;
}

template <typename TInputImage, typename TOutputImage>
despeckle::ImageView
DespeckleImageFilter<TInputImage, TOutputImage>::InputView() const
{
  despeckle::ImageView view(this->GetInput()->GetBufferPointer(), DespeckleRegions::BufferedBox(*this->GetInput()));
  if (const MaskImageType * mask = this->GetMaskImage())
  {
    view.WithMask(mask->GetBufferPointer(), DespeckleRegions::BufferedBox(*mask));
  }
  return view;
}

template <typename TInputImage, typename TOutputImage>
despeckle::ImageView
DespeckleImageFilter<TInputImage, TOutputImage>::FetchInput(const despeckle::Box & box) const
{
  // The mask goes first, since its source may read, and so move or release, the input's buffer.
  if (const MaskImageType * mask = this->GetMaskImage())
  {
    DespeckleRegions::Fetch(*mask, box);
  }
  DespeckleRegions::Fetch(*this->GetInput(), box);
  return this->InputView();
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::PrepareIfStale()
{
  ModifiedTimeType changedAt = this->GetMTime();
  for (const auto & input : this->GetInputs())
  {
    // A source touches its output with every piece that it streams, which is no change.
    if (input)
    {
      changedAt = std::max(changedAt, input->GetSource() ? input->GetPipelineMTime() : input->GetMTime());
    }
  }
  if (changedAt < m_PreparedAt.GetMTime())
  {
    return;
  }

  m_Algorithm.reset();
  m_MeasuredModel = {};
  const despeckle::Box image = DespeckleRegions::WholeBox(*this->GetInput());
  if (m_Strength > 0 && !image.Empty())
  {
    const unsigned int dimensions = m_SliceBySlice || this->IsPlanar() || image.Size(2) == 1 ? 2 : 3;
    const auto         fetch = [this](const despeckle::Box & box) { return this->FetchInput(box); };
    try
    {
      despeckle::Survey survey(
        { image, dimensions, this->MayHaveGaps(), fetch, m_GivenModel, m_Strength, m_AsPublished });
      m_Algorithm = this->Prepare(survey);
      m_MeasuredModel = survey.KnownModel().value_or(SpeckleModel());
    }
    catch (const std::invalid_argument & error)
    {
      itkExceptionMacro(<< error.what());
    }
    catch (const std::runtime_error & error)
    {
      itkExceptionMacro(<< error.what());
    }
  }
  m_PreparedAt.Modified();
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  // The halo follows from the speckle's grain, so the first pass has to come this early.
  this->PrepareIfStale();
  const despeckle::Index margin =
    m_Algorithm ? despeckle::TileLoader::InputMargin(m_Algorithm->Halo(), this->MayHaveGaps()) : despeckle::Index{};
  const despeckle::Box needed = DespeckleRegions::RequestedBox(*this->GetOutput())
                                  .Grown(margin)
                                  .Intersection(DespeckleRegions::WholeBox(*this->GetInput()));
  DespeckleRegions::Request(*this->GetInput(), needed);
  if (const MaskImageType * mask = this->GetMaskImage())
  {
    DespeckleRegions::Request(*mask, needed);
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  this->FilterOutput(1);
  this->UpdateProgress(1);
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::FilterOutput(float progressShare)
{
  TOutputImage * output = this->GetOutput();
  this->Run(m_Algorithm.get(),
            despeckle::ResultView::ForPixels<typename TInputImage::PixelType>(output->GetBufferPointer(),
                                                                              DespeckleRegions::BufferedBox(*output)),
            progressShare);
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::Run(const despeckle::Algorithm *  algorithm,
                                                     const despeckle::ResultView & result,
                                                     float                         progressShare)
{
  const despeckle::Box image = DespeckleRegions::WholeBox(*this->GetInput());
  const despeckle::Box region = DespeckleRegions::RequestedBox(*this->GetOutput());
  if (algorithm != nullptr)
  {
    // Already in the buffers, unless a second reader of the same source has taken it away.
    this->FetchInput(
      region.Grown(despeckle::TileLoader::InputMargin(algorithm->Halo(), this->MayHaveGaps())).Intersection(image));
  }
  else
  {
    this->FetchInput(region);
  }

  MultiThreaderBase * threader = this->GetMultiThreader();
  despeckle::Workers  workers;
  workers.count = std::min<std::size_t>(this->GetNumberOfWorkUnits(), threader->GetMaximumNumberOfThreads());
  workers.run = [threader](std::size_t count, const std::function<void(std::size_t)> & work) {
    threader->SetNumberOfWorkUnits(static_cast<ThreadIdType>(count));
    threader->ParallelizeArray(0, count, work, nullptr);
  };
  workers.report = [this, progressShare](float share) {
    // ITK 5.2 counts in fixed point, and wraps to 0 if rounding takes the sum past 1.
    this->IncrementProgress(share * progressShare * 0.999F);
    return !this->GetAbortGenerateData();
  };
  m_Tiler.Run(algorithm, this->InputView(), image, region, despeckle::BlendShare(m_Strength), result, workers);
  if (this->GetAbortGenerateData())
  {
    throw ProcessAborted(__FILE__, __LINE__);
  }
}

template <typename TInputImage, typename TOutputImage>
void
DespeckleImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Strength: " << m_Strength << '\n';
  os << indent << "AsPublished: " << (m_AsPublished ? "On" : "Off") << '\n';
  os << indent << "SliceBySlice: " << (m_SliceBySlice ? "On" : "Off") << '\n';
  os << indent << "SpeckleModel: " << this->GetSpeckleModel() << (m_GivenModel ? " (set)" : " (measured)") << '\n';
  for (const despeckle::Parameter & parameter : this->DescribeOptions())
  {
    os << indent << parameter.GetCamelName() << ": " << parameter.GetValue() << '\n';
  }
}
} // namespace itk

#endif
