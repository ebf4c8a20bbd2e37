#ifndef itkOBNLMDespeckleImageFilter_h
#define itkOBNLMDespeckleImageFilter_h

#include "despeckleObnlm.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class OBNLMDespeckleImageFilter
 * \brief Optimised Bayesian non-local means (Coupe and others 2009). 2D.
 *
 * Blocks are weighted by \f$ \exp(-d / h^2) \f$, for their mean Pearson distance \f$ d \f$. The authors declare a
 * patent application, so the library holds this filter only with the CMake option Despeckle_USE_OBNLM.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT OBNLMDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(OBNLMDespeckleImageFilter, despeckle::OBNLMOptions);

  /** The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(PatchRadius, patchRadius, unsigned int);

  /** In steps; 5 by default. */
  itkDespeckleOptionMacro(SearchRadius, searchRadius, unsigned int);

  /** In pixels. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(SearchStep, searchStep, unsigned int);

  /** h. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Smoothing, smoothing, double);

  /** Blocks whose means differ by more are not compared; 0.7 by default. */
  itkDespeckleOptionMacro(MeanRatio, meanRatio, double);
};
} // namespace itk

#endif
