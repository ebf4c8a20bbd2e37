// SPDX-License-Identifier: Apache-2.0
#ifndef itkMedianDespeckleImageFilter_h
#define itkMedianDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class MedianDespeckleImageFilter
 * \brief The median of a window, by ITK's own filter.
 *
 * It runs MedianImageFilter, and adds the mask and a default size.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT MedianDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(MedianDespeckleImageFilter);

  using Self = MedianDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(MedianDespeckleImageFilter);

  /** Half the side of the window. The default, 0, goes by the speckle size. */
  itkSetMacro(Radius, unsigned int);
  itkGetConstMacro(Radius, unsigned int);

protected:
  MedianDespeckleImageFilter() = default;
  ~MedianDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "median", { { "radius", m_Radius } } };
  }

private:
  unsigned int m_Radius{};
};
} // namespace itk

#endif
