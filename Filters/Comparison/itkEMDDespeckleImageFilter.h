// SPDX-License-Identifier: Apache-2.0
#ifndef itkEMDDespeckleImageFilter_h
#define itkEMDDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class EMDDespeckleImageFilter
 * \brief Empirical mode decomposition, without its finest modes (Bhuiyan and others 2008). 2D.
 *
 * Each mode takes one sifting. Its envelopes are the smoothed extremes of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT EMDDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(EMDDespeckleImageFilter);

  using Self = EMDDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(EMDDespeckleImageFilter);

  /** How many are removed. The default, 0, goes by the speckle size. */
  itkSetMacro(Modes, unsigned int);
  itkGetConstMacro(Modes, unsigned int);

protected:
  EMDDespeckleImageFilter() = default;
  ~EMDDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "emd", { { "modes", m_Modes } } };
  }

private:
  unsigned int m_Modes{};
};
} // namespace itk

#endif
