#ifndef itkLeeDespeckleImageFilter_h
#define itkLeeDespeckleImageFilter_h

#include "despeckleLocalStatistics.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class LeeDespeckleImageFilter
 * \brief Lee's filter: the local mean, plus the share of the deviation that is not speckle (Lee 1980).
 *
 * The result is \f$ m + (g - m) \max(0, 1 - \sigma_n^2 / s^2) \f$, with the mean and the sample variance of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT LeeDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(LeeDespeckleImageFilter, despeckle::LeeOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Contrast, contrast, double);
};
} // namespace itk

#endif
