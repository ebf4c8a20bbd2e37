#ifndef itkButterworthDespeckleImageFilter_h
#define itkButterworthDespeckleImageFilter_h

#include "despeckleFrequencyFilters.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class ButterworthDespeckleImageFilter
 * \brief Butterworth's low-pass filter, with a gain for each side of the cutoff. 2D.
 *
 * The gain is \f$ h + (l - h) / (1 + (D / D_0)^{2 n}) \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT ButterworthDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(ButterworthDespeckleImageFilter, despeckle::ButterworthOptions);

  /** D0, in cycles a pixel. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Cutoff, cutoff, double);

  /** n, from 1 to 4; 2 by default. */
  itkDespeckleOptionMacro(Order, order, unsigned int);

  /** l; 1 by default. */
  itkDespeckleOptionMacro(LowGain, lowGain, double);

  /** h; 0 by default. */
  itkDespeckleOptionMacro(HighGain, highGain, double);
};
} // namespace itk

#endif
