#ifndef itkBlockFusionDespeckleImageFilter_h
#define itkBlockFusionDespeckleImageFilter_h

#include "despeckleBlockFusion.h"
#include "itkDespeckleImageFilter.h"
#include "itkDespeckleRegions.h"

namespace itk
{
/** \class BlockFusionDespeckleImageFilter
 * \brief Removes speckle by thresholding Haar coefficients block by block, and fusing the result with the original.
 *
 * A block whose gradient histograms differ from a neighbour's by \f$ N = \sum |h - h'| / \sum (h + h') \f$ gets back
 * more of the original as \f$ N \f$ nears 1. As published, each block is filtered alone. By default the thresholds come
 * from the SpeckleModel, and they and the fusion are blended between blocks, which leaves no seams.
 *
 * P. V. V. Kishore et al., 2015, equations 3 to 19.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT BlockFusionDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BlockFusionDespeckleImageFilter);

  using Self = BlockFusionDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(BlockFusionDespeckleImageFilter);

  using ThresholdEnum = despeckle::BlockThreshold;
  using FusionRuleEnum = despeckle::FusionRule;
  using RuleImageType = Image<unsigned char, TInputImage::ImageDimension>;

  /** 8, 16 (the default), 32 or 64 pixels. */
  itkDespeckleOptionMacro(BlockSize, blockSize, unsigned int);

  /** Soft (the default) or Hard. */
  itkDespeckleOptionMacro(Threshold, threshold, ThresholdEnum);

  /** Of the thresholding, from 1 to 6. The default, 0, goes by the speckle's grain; as published it is 1. */
  itkDespeckleOptionMacro(Levels, levels, unsigned int);

  /** Adaptive (the default), one rule for all blocks, or None for thresholding alone. */
  itkDespeckleOptionMacro(FusionRule, fusionRule, FusionRuleEnum);

  /** From 1 to 5. The default, 0, chooses for each block. */
  itkDespeckleOptionMacro(FusionLevel, fusionLevel, unsigned int);

  /** The second output: 10 times the block's fusion level, plus its FusionRuleEnum; 0 where nothing was fused. */
  RuleImageType *
  GetRuleOutput()
  {
    return static_cast<RuleImageType *>(this->ProcessObject::GetOutput(1));
  }

protected:
  BlockFusionDespeckleImageFilter()
  {
    this->SetNumberOfRequiredOutputs(2);
    this->SetNthOutput(1, RuleImageType::New());
  }

  ~BlockFusionDespeckleImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(ProcessObject::DataObjectPointerArraySizeType index) override
  {
    return index == 1 ? DataObject::Pointer(RuleImageType::New()) : Superclass::MakeOutput(index);
  }

  despeckle::AlgorithmPointer
  Prepare(despeckle::Survey & survey) override
  {
    m_RuleLabels = m_Options.PrepareRuleLabels(survey);
    return m_Options.Prepare(survey);
  }

  void
  GenerateData() override
  {
    this->AllocateOutputs();
    this->FilterOutput(0.8F);
    RuleImageType * rules = this->GetRuleOutput();
    this->Run(this->GetStrength() > 0 ? m_RuleLabels.get() : nullptr,
              despeckle::ResultView::ForLabels(rules->GetBufferPointer(), DespeckleRegions::BufferedBox(*rules)),
              0.2F);
    this->UpdateProgress(1);
  }

  despeckle::Parameters
  DescribeOptions() const override
  {
    return m_Options.Describe();
  }

private:
  mutable despeckle::BlockFusionOptions m_Options;
  despeckle::AlgorithmPointer           m_RuleLabels;
};
} // namespace itk

#endif
