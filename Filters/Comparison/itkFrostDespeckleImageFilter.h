// SPDX-License-Identifier: Apache-2.0
#ifndef itkFrostDespeckleImageFilter_h
#define itkFrostDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class FrostDespeckleImageFilter
 * \brief Frost's filter: a mean whose weights fall faster where the variance is high (Frost and others 1982).
 *
 * A pixel at the distance \f$ d \f$ has the weight \f$ \exp(-K d s^2 / m^2) \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FrostDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FrostDespeckleImageFilter);

  using Self = FrostDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FrostDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

  /** K. The default, 0, scales the variance by the SpeckleModel. */
  itkSetMacro(Damping, double);
  itkGetConstMacro(Damping, double);

protected:
  FrostDespeckleImageFilter() = default;
  ~FrostDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "frost", { { "radius", m_Radius }, { "damping", m_Damping } } };
  }

private:
  unsigned int m_Radius{};
  double       m_Damping{};
};
} // namespace itk

#endif
