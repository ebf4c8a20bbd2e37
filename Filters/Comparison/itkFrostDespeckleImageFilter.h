#ifndef itkFrostDespeckleImageFilter_h
#define itkFrostDespeckleImageFilter_h

#include "despeckleLocalStatistics.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class FrostDespeckleImageFilter
 * \brief Frost's filter: a mean whose weights fall faster where the variance is high (Frost and others 1982).
 *
 * A pixel at the distance \f$ d \f$ has the weight \f$ \exp(-K d s^2 / m^2) \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FrostDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(FrostDespeckleImageFilter, despeckle::FrostOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);

  /** K. The default, 0, scales the variance by the SpeckleModel. */
  itkDespeckleOptionMacro(Damping, damping, double);
};
} // namespace itk

#endif
