#ifndef itkAWMFDespeckleImageFilter_h
#define itkAWMFDespeckleImageFilter_h

#include "despeckleWeightedWindows.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class AWMFDespeckleImageFilter
 * \brief The adaptive weighted median (Loupas and others 1989). 2D.
 *
 * A pixel at the distance \f$ d \f$ counts \f$ 99 - c d s^2 / m \f$ times, rounded.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT AWMFDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(AWMFDespeckleImageFilter, despeckle::AWMFOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);

  /** c. The default, 0, scales the variance by the SpeckleModel. */
  itkDespeckleOptionMacro(Scale, scale, double);
};
} // namespace itk

#endif
