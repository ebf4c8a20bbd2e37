// SPDX-License-Identifier: Apache-2.0
#ifndef itkAWMFDespeckleImageFilter_h
#define itkAWMFDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class AWMFDespeckleImageFilter
 * \brief The adaptive weighted median (Loupas and others 1989). 2D.
 *
 * A pixel at the distance \f$ d \f$ counts \f$ 99 - c d s^2 / m \f$ times, rounded.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT AWMFDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(AWMFDespeckleImageFilter);

  using Self = AWMFDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(AWMFDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

  /** c. The default, 0, scales the variance by the SpeckleModel. */
  itkSetMacro(Scale, double);
  itkGetConstMacro(Scale, double);

protected:
  AWMFDespeckleImageFilter() = default;
  ~AWMFDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "awmf", { { "radius", m_Radius }, { "scale", m_Scale } } };
  }

private:
  unsigned int m_Radius{};
  double       m_Scale{};
};
} // namespace itk

#endif
