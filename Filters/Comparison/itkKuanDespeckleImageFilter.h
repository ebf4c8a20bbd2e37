#ifndef itkKuanDespeckleImageFilter_h
#define itkKuanDespeckleImageFilter_h

#include "despeckleLocalStatistics.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class KuanDespeckleImageFilter
 * \brief Kuan's filter: Lee's, exact for multiplicative noise (Kuan and others 1985).
 *
 * The gain of LeeDespeckleImageFilter is divided by \f$ 1 + \sigma_n^2 / m^2 \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT KuanDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(KuanDespeckleImageFilter, despeckle::KuanOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Contrast, contrast, double);
};
} // namespace itk

#endif
