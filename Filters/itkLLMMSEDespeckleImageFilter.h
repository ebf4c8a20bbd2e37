// SPDX-License-Identifier: Apache-2.0
#ifndef itkLLMMSEDespeckleImageFilter_h
#define itkLLMMSEDespeckleImageFilter_h

#include "despeckleChoices.h"
#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class LLMMSEDespeckleImageFilter
 * \brief Removes speckle by a local linear minimum mean square error estimate of undecimated wavelet coefficients.
 *
 * Each detail coefficient \f$ g \f$ becomes \f$ g \max(0, 1 - \sigma_v^2 / \sigma_g^2) \f$, where \f$ \sigma_g^2 \f$ is
 * its mean square in a window and \f$ \sigma_v^2 \f$ is the variance of the noise there. By default that comes from the
 * SpeckleModel. As published, it follows from \f$ g = f + f^\gamma u \f$ with white \f$ u \f$.
 *
 * F. Argenti and G. Torricelli, "Speckle Suppression in Ultrasonic Images Based on Undecimated Wavelets", 2003,
 * equations 19 and 20.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT LLMMSEDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(LLMMSEDespeckleImageFilter);

  using Self = LLMMSEDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(LLMMSEDespeckleImageFilter);

  using GammaEnum = despeckle::NoiseExponent;

  /** "haar", "db2" to "db10", "sym2" to "sym10" or "coif1" to "coif5". The default, "auto", is Haar. */
  itkSetMacro(Wavelet, std::string);
  itkGetConstMacro(Wavelet, std::string);

  /** From 1 to 6. The default, 0, goes by the speckle size. */
  itkSetMacro(Levels, unsigned int);
  itkGetConstMacro(Levels, unsigned int);

  /** In samples, up to 8. The default, 0, is 1; as published, 2. */
  itkSetMacro(WindowRadius, unsigned int);
  itkGetConstMacro(WindowRadius, unsigned int);

  /** As published: Half, One, or by default Fitted. */
  itkSetEnumMacro(Gamma, GammaEnum);
  itkGetEnumMacro(Gamma, GammaEnum);

  /** As published: the standard deviation of u. The default, 0, fits it. */
  itkSetMacro(SigmaU, double);
  itkGetConstMacro(SigmaU, double);

protected:
  LLMMSEDespeckleImageFilter() = default;
  ~LLMMSEDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "llmmse",
             { { "wavelet", m_Wavelet },
               { "levels", m_Levels },
               { "window_radius", m_WindowRadius },
               { "gamma", m_Gamma },
               { "sigma_u", m_SigmaU } } };
  }

private:
  std::string  m_Wavelet{ "auto" };
  unsigned int m_Levels{};
  unsigned int m_WindowRadius{};
  GammaEnum    m_Gamma{ GammaEnum::Fitted };
  double       m_SigmaU{};
};
} // namespace itk

#endif
