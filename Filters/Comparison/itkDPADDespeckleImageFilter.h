#ifndef itkDPADDespeckleImageFilter_h
#define itkDPADDespeckleImageFilter_h

#include "despeckleSpeckleDiffusion.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class DPADDespeckleImageFilter
 * \brief Detail preserving anisotropic diffusion (Aja-Fernandez and Alberola-Lopez 2006).
 *
 * The conductance is \f$ (1 + 1 / q^2) / (1 + 1 / q_0^2) \f$, up to 1, for the contrast \f$ q \f$ of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DPADDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(DPADDespeckleImageFilter, despeckle::DPADOptions);

  /** The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Iterations, iterations, unsigned int);

  /** From 0 to 1; 0.8 by default. */
  itkDespeckleOptionMacro(TimeStep, timeStep, double);

  /** Of plain speckle at the start. The default, 0, measures it at each step. */
  itkDespeckleOptionMacro(Contrast, contrast, double);

  /** Half the side of the window, from 1 (the default) to 4. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);
};
} // namespace itk

#endif
