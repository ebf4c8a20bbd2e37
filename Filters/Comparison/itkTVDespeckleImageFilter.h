#ifndef itkTVDespeckleImageFilter_h
#define itkTVDespeckleImageFilter_h

#include "despeckleTotalVariation.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class TVDespeckleImageFilter
 * \brief Total variation, by Chambolle's projection (Rudin, Osher and Fatemi 1992; Chambolle 2004).
 *
 * It approaches the minimum of \f$ \sum (f - g)^2 / 2 + w |\nabla f| \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT TVDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(TVDespeckleImageFilter, despeckle::TVOptions);

  /** w, in levels. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Weight, weight, double);

  /** 40 by default. */
  itkDespeckleOptionMacro(Iterations, iterations, unsigned int);
};
} // namespace itk

#endif
