#ifndef itkSARBM3DDespeckleImageFilter_h
#define itkSARBM3DDespeckleImageFilter_h

#include "despeckleSarBm3d.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class SARBM3DDespeckleImageFilter
 * \brief Block matching and 3D filtering for speckle (Parrilli and others 2012). 2D.
 *
 * Groups of 16 blocks of 8 x 8 pixels are shrunk twice: by LLMMSE on undecimated wavelets, and then by a Wiener filter.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SARBM3DDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(SARBM3DDespeckleImageFilter, despeckle::SARBM3DOptions);

  /** From 2 to 19; 12 by default. */
  itkDespeckleOptionMacro(SearchRadius, searchRadius, unsigned int);

  /** The speckle's deviation over its mean. The default, 0, takes the SpeckleModel. */
  itkDespeckleOptionMacro(Contrast, contrast, double);
};
} // namespace itk

#endif
