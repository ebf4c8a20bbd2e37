// SPDX-License-Identifier: Apache-2.0
#ifndef itkBlockFusionDespeckleImageFilter_h
#define itkBlockFusionDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class BlockFusionDespeckleImageFilter
 * \brief Removes speckle by thresholding Haar coefficients block by block, and fusing the result with the original.
 *
 * A block whose gradient histograms differ from a neighbour's by \f$ N = \sum |h - h'| / \sum (h + h') \f$ gets back
 * more of the original as \f$ N \f$ nears 1. As published, each block is filtered alone. By default the thresholds come
 * from the SpeckleModel, and they and the fusion are blended between blocks, which leaves no seams.
 *
 * The paper does not say how the histograms of magnitude and of direction make one N: here it is the mean of the two,
 * against the most unlike neighbour. Its ranges are misprinted, and are read as adjoining:
 *
 * | N from | 0.955 | 0.855 | 0.755 | 0.655 | 0.555 | 0.455 | 0 |
 * |---|---|---|---|---|---|---|---|
 * | Rule | original-max | original-min | denoised-max | denoised-min | min-min | min-min | min-min |
 * | Level | 1 | 1 | 2 | 2 | 3 | 4 | 5 |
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
  itkSetMacro(BlockSize, unsigned int);
  itkGetConstMacro(BlockSize, unsigned int);

  /** Soft (the default) or Hard. */
  itkSetEnumMacro(Threshold, ThresholdEnum);
  itkGetEnumMacro(Threshold, ThresholdEnum);

  /** Of the thresholding, from 1 to 6. The default, 0, goes by the speckle size; as published it is 1. */
  itkSetMacro(Levels, unsigned int);
  itkGetConstMacro(Levels, unsigned int);

  /** Adaptive (the default), one rule for all blocks, or None for thresholding alone. */
  itkSetEnumMacro(FusionRule, FusionRuleEnum);
  itkGetEnumMacro(FusionRule, FusionRuleEnum);

  /** From 1 to 5. The default, 0, chooses for each block. */
  itkSetMacro(FusionLevel, unsigned int);
  itkGetConstMacro(FusionLevel, unsigned int);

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

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "block-fusion",
             { { "block_size", m_BlockSize },
               { "threshold", m_Threshold },
               { "levels", m_Levels },
               { "fusion_rule", m_FusionRule },
               { "fusion_level", m_FusionLevel } } };
  }

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(ProcessObject::DataObjectPointerArraySizeType index) override
  {
    return index == 1 ? DataObject::Pointer(RuleImageType::New()) : Superclass::MakeOutput(index);
  }

  despeckle::ItkDriver::Request
  MakeRequest() const override
  {
    despeckle::ItkDriver::Request request = Superclass::MakeRequest();
    request.settings.wantsLabels = true;
    return request;
  }

  despeckle::ItkDriver::Outputs
  DescribeOutputs() override
  {
    return { despeckle::ToItkImage(this->GetOutput()), {}, despeckle::ToItkImage(this->GetRuleOutput()) };
  }

private:
  unsigned int   m_BlockSize{ 16 };
  ThresholdEnum  m_Threshold{ ThresholdEnum::Soft };
  unsigned int   m_Levels{};
  FusionRuleEnum m_FusionRule{ FusionRuleEnum::Adaptive };
  unsigned int   m_FusionLevel{};
};
} // namespace itk

#endif
