#ifndef itkSRBFDespeckleImageFilter_h
#define itkSRBFDespeckleImageFilter_h

#include "despeckleWeightedWindows.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class SRBFDespeckleImageFilter
 * \brief The speckle reducing bilateral filter (Balocco and others 2010). 2D.
 *
 * The weight in range is the Rayleigh density that is likeliest for the window. Its peak lies below the mean, so the
 * result is a little darker.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SRBFDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(SRBFDespeckleImageFilter, despeckle::SRBFOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);
};
} // namespace itk

#endif
