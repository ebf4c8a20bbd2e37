#ifndef itkWienerDespeckleImageFilter_h
#define itkWienerDespeckleImageFilter_h

#include "despeckleLocalStatistics.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class WienerDespeckleImageFilter
 * \brief The local Wiener filter, for noise that is the same everywhere.
 *
 * The result is \f$ m + (g - m) \max(0, 1 - \sigma_n^2 / s^2) \f$, with the mean and the variance of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT WienerDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(WienerDespeckleImageFilter, despeckle::WienerOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);

  /** Of the noise. The default, 0, is the speckle's at the typical level. */
  itkDespeckleOptionMacro(Deviation, deviation, double);
};
} // namespace itk

#endif
