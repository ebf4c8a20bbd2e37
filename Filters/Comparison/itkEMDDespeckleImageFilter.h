#ifndef itkEMDDespeckleImageFilter_h
#define itkEMDDespeckleImageFilter_h

#include "despeckleMultiscale.h"
#include "itkComparisonFilterMacro.h"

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
  itkComparisonFilterMacro(EMDDespeckleImageFilter, despeckle::EMDOptions);

  /** How many are removed. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Modes, modes, unsigned int);
};
} // namespace itk

#endif
