// SPDX-License-Identifier: Apache-2.0
#ifndef itkDPADDespeckleImageFilter_h
#define itkDPADDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class DPADDespeckleImageFilter
 * \brief Detail preserving anisotropic diffusion (Aja-Fernandez and Alberola-Lopez 2006).
 *
 * The conductance is \f$ (1 + 1 / q^2) / (1 + 1 / q_0^2) \f$, up to 1, for the contrast \f$ q \f$ of a window.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DPADDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DPADDespeckleImageFilter);

  using Self = DPADDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(DPADDespeckleImageFilter);

  /** The default, 0, goes by the speckle size. */
  itkSetMacro(Iterations, unsigned int);
  itkGetConstMacro(Iterations, unsigned int);

  /** From 0 to 1; 0.8 by default. */
  itkSetMacro(TimeStep, double);
  itkGetConstMacro(TimeStep, double);

  /** Of plain speckle at the start. The default, 0, measures it at each step. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

  /** Half the side of the window, from 1 (the default) to 4. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

protected:
  DPADDespeckleImageFilter() = default;
  ~DPADDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "dpad",
             { { "iterations", m_Iterations },
               { "time_step", m_TimeStep },
               { "contrast", m_Contrast },
               { "radius", m_Radius } } };
  }

private:
  unsigned int m_Iterations{};
  double       m_TimeStep{ 0.8 };
  double       m_Contrast{};
  unsigned int m_Radius{ 1 };
};
} // namespace itk

#endif
