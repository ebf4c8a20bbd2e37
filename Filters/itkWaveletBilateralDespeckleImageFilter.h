// SPDX-License-Identifier: Apache-2.0
#ifndef itkWaveletBilateralDespeckleImageFilter_h
#define itkWaveletBilateralDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class WaveletBilateralDespeckleImageFilter
 * \brief Removes speckle by shrinking wavelet details, and smoothing the low band with a bilateral filter.
 *
 * A detail coefficient of level \f$ j \f$ is 0 up to \f$ \sigma \sqrt{2 \ln M} / \ln(j + 1) \f$. Above that it shrinks
 * by \f$ \sqrt{2} \sigma^2 / \sigma_G \f$, the maximum a posteriori estimate for a Laplacian signal of deviation
 * \f$ \sigma_G \f$. By default all shifts are averaged, and \f$ \sigma \f$ comes from the SpeckleModel. Then 3.2
 * takes the place of the root, and the shrinkage stops at \f$ 0.3 \sigma \f$.
 *
 * J. Zhang et al., 2015, equations 8, 13, 15 and 20.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT WaveletBilateralDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(WaveletBilateralDespeckleImageFilter);

  using Self = WaveletBilateralDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(WaveletBilateralDespeckleImageFilter);

  using BilateralEnum = despeckle::BilateralMode;
  using LogarithmEnum = despeckle::LogarithmUse;

  /** As in LLMMSEDespeckleImageFilter. The default, "auto", is Haar; as published, db2. */
  itkSetMacro(Wavelet, std::string);
  itkGetConstMacro(Wavelet, std::string);

  /** From 1 to 6. The default, 0, goes by the speckle size; as published it is 2. */
  itkSetMacro(Levels, unsigned int);
  itkGetConstMacro(Levels, unsigned int);

  /** Grid (the default), Exact or Off. */
  itkSetEnumMacro(Bilateral, BilateralEnum);
  itkGetEnumMacro(Bilateral, BilateralEnum);

  /** In samples of the low band, from 0.5 to 8. The default, 0, is 1.5; as published, 2.5. */
  itkSetMacro(DomainSigma, double);
  itkGetConstMacro(DomainSigma, double);

  /** As a share of the tissue's range. The default, 0, goes by the speckle; as published it is 0.045. */
  itkSetMacro(RangeSigma, double);
  itkGetConstMacro(RangeSigma, double);

  /** On, Off or by default Automatic: on for envelope data. Negative values count as 0. */
  itkSetEnumMacro(Logarithm, LogarithmEnum);
  itkGetEnumMacro(Logarithm, LogarithmEnum);

protected:
  WaveletBilateralDespeckleImageFilter() = default;
  ~WaveletBilateralDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "wavelet-bilateral",
             { { "wavelet", m_Wavelet },
               { "levels", m_Levels },
               { "bilateral", m_Bilateral },
               { "domain_sigma", m_DomainSigma },
               { "range_sigma", m_RangeSigma },
               { "logarithm", m_Logarithm } } };
  }

private:
  std::string   m_Wavelet{ "auto" };
  unsigned int  m_Levels{};
  BilateralEnum m_Bilateral{ BilateralEnum::Grid };
  double        m_DomainSigma{};
  double        m_RangeSigma{};
  LogarithmEnum m_Logarithm{ LogarithmEnum::Automatic };
};
} // namespace itk

#endif
