#ifndef itkGaussianDespeckleImageFilter_h
#define itkGaussianDespeckleImageFilter_h

#include "despeckleItkMethods.h"
#include "itkComparisonFilterMacro.h"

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
  itkComparisonFilterMacro(GaussianDespeckleImageFilter, despeckle::GaussianOptions);

  /** In pixels. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Sigma, sigma, double);
};
} // namespace itk

#endif
