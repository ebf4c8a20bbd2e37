#ifndef itkWaveletLinearDespeckleImageFilter_h
#define itkWaveletLinearDespeckleImageFilter_h

#include "despeckleMultiscale.h"
#include "itkComparisonFilterMacro.h"

namespace itk
{
/** \class WaveletLinearDespeckleImageFilter
 * \brief Gaussian smoothing of the wavelet details (Andria 2012). 2D.
 *
 * The transform is decimated. The paper smooths the vertical and diagonal details of one level.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT WaveletLinearDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
  itkComparisonFilterMacro(WaveletLinearDespeckleImageFilter, despeckle::WaveletLinearOptions);

  /** As for LLMMSEDespeckleImageFilter. The default, "auto", is sym4. */
  itkDespeckleOptionMacro(Wavelet, wavelet, std::string);

  /** The default, 0, goes by the speckle's grain. */
  itkDespeckleOptionMacro(Levels, levels, unsigned int);

  /** In coefficients; 2 by default. */
  itkDespeckleOptionMacro(Sigma, sigma, double);

  /** VerticalAndDiagonal, or by default All. */
  itkDespeckleOptionMacro(Bands, bands, despeckle::SmoothedBands);

  /** On, Off, or by default Automatic, which is on for envelope data. */
  itkDespeckleOptionMacro(Logarithm, logarithm, despeckle::LogarithmUse);
};
} // namespace itk

#endif
