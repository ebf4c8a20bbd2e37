// SPDX-License-Identifier: Apache-2.0
#ifndef itkDiffusionDespeckleImageFilter_h
#define itkDiffusionDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class DiffusionDespeckleImageFilter
 * \brief Anisotropic diffusion (Perona and Malik 1990), by ITK's own filter.
 *
 * It runs GradientAnisotropicDiffusionImageFilter with its largest stable step, and adds the mask and defaults.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DiffusionDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DiffusionDespeckleImageFilter);

  using Self = DiffusionDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(DiffusionDespeckleImageFilter);

  /** The default, 0, goes by the speckle size. */
  itkSetMacro(Iterations, unsigned int);
  itkGetConstMacro(Iterations, unsigned int);

  /** In levels a pixel. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Conductance, double);
  itkGetConstMacro(Conductance, double);

protected:
  DiffusionDespeckleImageFilter() = default;
  ~DiffusionDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "diffusion", { { "iterations", m_Iterations }, { "conductance", m_Conductance } } };
  }

private:
  unsigned int m_Iterations{};
  double       m_Conductance{};
};
} // namespace itk

#endif
