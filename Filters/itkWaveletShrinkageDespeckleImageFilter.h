// SPDX-License-Identifier: Apache-2.0
#ifndef itkWaveletShrinkageDespeckleImageFilter_h
#define itkWaveletShrinkageDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class WaveletShrinkageDespeckleImageFilter
 * \brief Removes speckle by thresholding wavelet coefficients, by default with an exponential operator.
 *
 * A detail coefficient \f$ x \f$ below the threshold \f$ T \f$ becomes \f$ x e^{n (|x| - T)} \f$, and one above it
 * stays. As published, the transform is decimated and acts on the logarithm, and \f$ T = k \sigma \sqrt{2 \ln N} \f$
 * with one \f$ \sigma \f$. By default all shifts are averaged, and \f$ \sigma \f$ comes from the SpeckleModel.
 *
 * The other operators are hard, soft, and a polynomial after Smith, whose paper was not at hand: it is the cubic that
 * joins a line of slope 1 smoothly. The other thresholds are SureShrink's, BayesShrink's and NormalShrink's. The
 * paper's k and n are interpolated by the probe's frequency, and it prints \f$ \sigma^2 \f$ for \f$ \sigma \f$ in T.
 * By default, 1.1 to 2.7 takes the place of the root, by the operator.
 *
 * G. Andria et al., IEEE Transactions on Instrumentation and Measurement, 2013, equation 11 and Table I.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT WaveletShrinkageDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(WaveletShrinkageDespeckleImageFilter);

  using Self = WaveletShrinkageDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(WaveletShrinkageDespeckleImageFilter);

  using ThresholdRuleEnum = despeckle::ThresholdRule;
  using ShrinkOperatorEnum = despeckle::ShrinkOperator;
  using LogarithmEnum = despeckle::LogarithmUse;

  /** As in LLMMSEDespeckleImageFilter. The default, "auto", is Haar; as published, sym7. */
  itkSetMacro(Wavelet, std::string);
  itkGetConstMacro(Wavelet, std::string);

  /** From 1 to 6. The default, 0, goes by the speckle size; as published it is 3. */
  itkSetMacro(Levels, unsigned int);
  itkGetConstMacro(Levels, unsigned int);

  /** Universal (the default), Sure, Bayes or Normal. */
  itkSetEnumMacro(ThresholdRule, ThresholdRuleEnum);
  itkGetEnumMacro(ThresholdRule, ThresholdRuleEnum);

  /** Exponential (the default), Hard, Soft or Polynomial. */
  itkSetEnumMacro(ShrinkOperator, ShrinkOperatorEnum);
  itkGetEnumMacro(ShrinkOperator, ShrinkOperatorEnum);

  /** In MHz. It chooses k and n. The default, 0, is the paper's 13. */
  itkSetMacro(ProbeFrequency, double);
  itkGetConstMacro(ProbeFrequency, double);

  /** On, Off or by default Automatic: on for envelope data, and always as published. Negative values count as 0. */
  itkSetEnumMacro(Logarithm, LogarithmEnum);
  itkGetEnumMacro(Logarithm, LogarithmEnum);

protected:
  WaveletShrinkageDespeckleImageFilter() = default;
  ~WaveletShrinkageDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "wavelet-shrinkage",
             { { "wavelet", m_Wavelet },
               { "levels", m_Levels },
               { "threshold_rule", m_ThresholdRule },
               { "shrink_operator", m_ShrinkOperator },
               { "probe_frequency", m_ProbeFrequency },
               { "logarithm", m_Logarithm } } };
  }

private:
  std::string        m_Wavelet{ "auto" };
  unsigned int       m_Levels{};
  ThresholdRuleEnum  m_ThresholdRule{ ThresholdRuleEnum::Universal };
  ShrinkOperatorEnum m_ShrinkOperator{ ShrinkOperatorEnum::Exponential };
  double             m_ProbeFrequency{};
  LogarithmEnum      m_Logarithm{ LogarithmEnum::Automatic };
};
} // namespace itk

#endif
