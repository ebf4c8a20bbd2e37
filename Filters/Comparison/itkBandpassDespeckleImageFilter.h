#ifndef itkBandpassDespeckleImageFilter_h
#define itkBandpassDespeckleImageFilter_h

#include "despeckleFrequencyFilters.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class BandpassDespeckleImageFilter
 * \brief A difference of Gaussians, which damps speckle and shading. 2D.
 *
 * The gain is \f$ e^{-D^2 / 2 D_1^2} - (1 - k) e^{-D^2 / 2 D_2^2} \f$, about the typical level.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT BandpassDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(BandpassDespeckleImageFilter, despeckle::BandpassOptions);

  /** D1, in cycles a pixel. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(HighCutoff, highCutoff, double);

  /** D2. The default, 0, is a tenth of D1. */
  itkDespeckleOptionMacro(LowCutoff, lowCutoff, double);

  /** k, from 0 to 1; 0.9 by default. */
  itkDespeckleOptionMacro(LowGain, lowGain, double);
};
} // namespace itk

#endif
