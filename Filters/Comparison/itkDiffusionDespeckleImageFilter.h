#ifndef itkDiffusionDespeckleImageFilter_h
#define itkDiffusionDespeckleImageFilter_h

#include "despeckleItkMethods.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class DiffusionDespeckleImageFilter
 * \brief Anisotropic diffusion (Perona and Malik 1990), by ITK's own filter.
 *
 * It runs GradientAnisotropicDiffusionImageFilter with its largest stable step, and adds the mask and defaults.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DiffusionDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(DiffusionDespeckleImageFilter, despeckle::DiffusionOptions);

  /** The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Iterations, iterations, unsigned int);

  /** In levels a pixel. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Conductance, conductance, double);
};
} // namespace itk

#endif
