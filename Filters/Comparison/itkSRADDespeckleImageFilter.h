// SPDX-License-Identifier: Apache-2.0
#ifndef itkSRADDespeckleImageFilter_h
#define itkSRADDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class SRADDespeckleImageFilter
 * \brief Speckle reducing anisotropic diffusion (Yu and Acton 2002).
 *
 * The conductance is \f$ 1 / (1 + (q^2 - q_0^2) / (q_0^2 (1 + q_0^2))) \f$, up to 1, for the contrast \f$ q \f$ of a
 * pixel's nearest neighbours.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SRADDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SRADDespeckleImageFilter);

  using Self = SRADDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(SRADDespeckleImageFilter);

  /** The default, 0, goes by the speckle size. */
  itkSetMacro(Iterations, unsigned int);
  itkGetConstMacro(Iterations, unsigned int);

  /** From 0 to 1; 0.8 by default. */
  itkSetMacro(TimeStep, double);
  itkGetConstMacro(TimeStep, double);

  /** Of plain speckle at the start. The default, 0, measures it at each step. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

protected:
  SRADDespeckleImageFilter() = default;
  ~SRADDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "srad", { { "iterations", m_Iterations }, { "time_step", m_TimeStep }, { "contrast", m_Contrast } } };
  }

private:
  unsigned int m_Iterations{};
  double       m_TimeStep{ 0.8 };
  double       m_Contrast{};
};
} // namespace itk

#endif
