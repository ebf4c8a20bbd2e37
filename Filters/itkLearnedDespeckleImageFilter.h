// SPDX-License-Identifier: Apache-2.0
#ifndef itkLearnedDespeckleImageFilter_h
#define itkLearnedDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class LearnedDespeckleImageFilter
 * \brief Removes speckle with a small U-Net, trained on simulated speckle over drawn and real anatomy.
 *
 * The SpeckleModel scales the picture's contrast and speckle size to those that the network knows, so it has no
 * parameters. It has one network for pictures and one for volumes. It has no published mode.
 *
 * Like any learned filter it has habits from its training. docs/learned.md gives the measured ones. It is not
 * clinically validated.
 *
 * O. Ronneberger, P. Fischer and T. Brox, 2015, for the architecture.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT LearnedDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(LearnedDespeckleImageFilter);

  using Self = LearnedDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(LearnedDespeckleImageFilter);

  /** The hash of the built-in weights, which change from release to release. */
  static std::string
  GetModelVersion()
  {
    return despeckle::Weights().GetHash();
  }

protected:
  LearnedDespeckleImageFilter() = default;
  ~LearnedDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "learned" };
  }
};
} // namespace itk

#endif
