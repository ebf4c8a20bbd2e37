// SPDX-License-Identifier: Apache-2.0
#ifndef itkBandpassDespeckleImageFilter_h
#define itkBandpassDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class BandpassDespeckleImageFilter
 * \brief A difference of Gaussians, which damps speckle and shading. 2D.
 *
 * The gain is \f$ e^{-D^2 / 2 D_1^2} - (1 - k) e^{-D^2 / 2 D_2^2} \f$, about the typical level.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT BandpassDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BandpassDespeckleImageFilter);

  using Self = BandpassDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(BandpassDespeckleImageFilter);

  /** D1, in cycles a pixel. The default, 0, goes by the speckle size. */
  itkSetMacro(HighCutoff, double);
  itkGetConstMacro(HighCutoff, double);

  /** D2. The default, 0, is a tenth of D1. */
  itkSetMacro(LowCutoff, double);
  itkGetConstMacro(LowCutoff, double);

  /** k, from 0 to 1; 0.9 by default. */
  itkSetMacro(LowGain, double);
  itkGetConstMacro(LowGain, double);

protected:
  BandpassDespeckleImageFilter() = default;
  ~BandpassDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "bandpass",
             { { "high_cutoff", m_HighCutoff }, { "low_cutoff", m_LowCutoff }, { "low_gain", m_LowGain } } };
  }

private:
  double m_HighCutoff{};
  double m_LowCutoff{};
  double m_LowGain{ 0.9 };
};
} // namespace itk

#endif
