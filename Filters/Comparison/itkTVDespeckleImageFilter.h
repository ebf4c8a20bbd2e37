// SPDX-License-Identifier: Apache-2.0
#ifndef itkTVDespeckleImageFilter_h
#define itkTVDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class TVDespeckleImageFilter
 * \brief Total variation, by Chambolle's projection (Rudin, Osher and Fatemi 1992; Chambolle 2004).
 *
 * It approaches the minimum of \f$ \sum (f - g)^2 / 2 + w |\nabla f| \f$.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT TVDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TVDespeckleImageFilter);

  using Self = TVDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(TVDespeckleImageFilter);

  /** w, in levels. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Weight, double);
  itkGetConstMacro(Weight, double);

  /** 40 by default. */
  itkSetMacro(Iterations, unsigned int);
  itkGetConstMacro(Iterations, unsigned int);

protected:
  TVDespeckleImageFilter() = default;
  ~TVDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "tv", { { "weight", m_Weight }, { "iterations", m_Iterations } } };
  }

private:
  double       m_Weight{};
  unsigned int m_Iterations{ 40 };
};
} // namespace itk

#endif
