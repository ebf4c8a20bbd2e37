#ifndef itkScanAreaImageFilter_h
#define itkScanAreaImageFilter_h

#include "itkDespeckleMacro.h"
#include "itkImage.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class ScanAreaImageFilter
 * \brief Finds the tissue in a grey ultrasound image, as the mask for a DespeckleImageFilter.
 *
 * The output is 1 in tissue. In a picture it is 0 on the background, panels, grey bars, text, calipers and traces. In a
 * volume, which has none of those marks, it is 0 on the empty background. The filter needs whole slices, and streams
 * along the third axis.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT ScanAreaImageFilter
  : public ImageToImageFilter<TInputImage, Image<unsigned char, TInputImage::ImageDimension>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ScanAreaImageFilter);

  using Self = ScanAreaImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, Image<unsigned char, TInputImage::ImageDimension>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(ScanAreaImageFilter);

  static_assert(TInputImage::ImageDimension == 2 || TInputImage::ImageDimension == 3,
                "Images must have two or three dimensions.");

  /** Takes the third axis as time, and each slice as a picture. Off by default. */
  itkSetMacro(SliceBySlice, bool);
  itkGetConstMacro(SliceBySlice, bool);
  itkBooleanMacro(SliceBySlice);

protected:
  ScanAreaImageFilter() = default;
  ~ScanAreaImageFilter() override = default;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  bool m_SliceBySlice{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkScanAreaImageFilter.hxx"
#endif

#endif
