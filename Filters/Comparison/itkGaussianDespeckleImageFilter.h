// SPDX-License-Identifier: Apache-2.0
#ifndef itkGaussianDespeckleImageFilter_h
#define itkGaussianDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class GaussianDespeckleImageFilter
 * \brief Gaussian smoothing, by ITK's own filter.
 *
 * It runs DiscreteGaussianImageFilter, and adds the mask and a default size.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT GaussianDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GaussianDespeckleImageFilter);

  using Self = GaussianDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GaussianDespeckleImageFilter);

  /** In pixels. The default, 0, goes by the speckle size. */
  itkSetMacro(Sigma, double);
  itkGetConstMacro(Sigma, double);

protected:
  GaussianDespeckleImageFilter() = default;
  ~GaussianDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "gaussian", { { "sigma", m_Sigma } } };
  }

private:
  double m_Sigma{};
};
} // namespace itk

#endif
