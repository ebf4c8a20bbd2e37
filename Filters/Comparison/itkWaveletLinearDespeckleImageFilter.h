// SPDX-License-Identifier: Apache-2.0
#ifndef itkWaveletLinearDespeckleImageFilter_h
#define itkWaveletLinearDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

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
public:
  ITK_DISALLOW_COPY_AND_MOVE(WaveletLinearDespeckleImageFilter);

  using Self = WaveletLinearDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(WaveletLinearDespeckleImageFilter);

  using BandsEnum = despeckle::SmoothedBands;
  using LogarithmEnum = despeckle::LogarithmUse;

  /** As for LLMMSEDespeckleImageFilter. The default, "auto", is sym4. */
  itkSetMacro(Wavelet, std::string);
  itkGetConstMacro(Wavelet, std::string);

  /** The default, 0, goes by the speckle size. */
  itkSetMacro(Levels, unsigned int);
  itkGetConstMacro(Levels, unsigned int);

  /** In coefficients; 2 by default. */
  itkSetMacro(Sigma, double);
  itkGetConstMacro(Sigma, double);

  /** VerticalAndDiagonal, or by default All. */
  itkSetEnumMacro(Bands, BandsEnum);
  itkGetEnumMacro(Bands, BandsEnum);

  /** On, Off, or by default Automatic, which is on for envelope data. */
  itkSetEnumMacro(Logarithm, LogarithmEnum);
  itkGetEnumMacro(Logarithm, LogarithmEnum);

protected:
  WaveletLinearDespeckleImageFilter() = default;
  ~WaveletLinearDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "wavelet-linear",
             { { "wavelet", m_Wavelet },
               { "levels", m_Levels },
               { "sigma", m_Sigma },
               { "bands", m_Bands },
               { "logarithm", m_Logarithm } } };
  }

private:
  std::string   m_Wavelet{ "auto" };
  unsigned int  m_Levels{};
  double        m_Sigma{ 2 };
  BandsEnum     m_Bands{ BandsEnum::All };
  LogarithmEnum m_Logarithm{ LogarithmEnum::Automatic };
};
} // namespace itk

#endif
