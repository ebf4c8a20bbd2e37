#ifndef itkMedianDespeckleImageFilter_h
#define itkMedianDespeckleImageFilter_h

#include "despeckleItkMethods.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class MedianDespeckleImageFilter
 * \brief The median of a window, by ITK's own filter.
 *
 * It runs MedianImageFilter, and adds the mask and a default size.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT MedianDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(MedianDespeckleImageFilter, despeckle::MedianOptions);

  /** Half the side of the window. The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Radius, radius, unsigned int);
};
} // namespace itk

#endif
