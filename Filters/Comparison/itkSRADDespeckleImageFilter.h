#ifndef itkSRADDespeckleImageFilter_h
#define itkSRADDespeckleImageFilter_h

#include "despeckleSpeckleDiffusion.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class SRADDespeckleImageFilter
 * \brief Speckle reducing anisotropic diffusion (Yu and Acton 2002).
 *
 * The conductance is \f$ 1 / (1 + (q^2 - q_0^2) / (q_0^2 (1 + q_0^2))) \f$, up to 1, for the contrast \f$ q \f$ of a
 * pixel's nearest neighbours.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SRADDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(SRADDespeckleImageFilter, despeckle::SRADOptions);

  /** The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Iterations, iterations, unsigned int);

  /** From 0 to 1; 0.8 by default. */
  itkDespeckleOptionMacro(TimeStep, timeStep, double);

  /** Of plain speckle at the start. The default, 0, measures it at each step. */
  itkDespeckleOptionMacro(Contrast, contrast, double);
};
} // namespace itk

#endif
