// SPDX-License-Identifier: Apache-2.0
#ifndef itkScanAreaImageFilter_h
#define itkScanAreaImageFilter_h

#include "despeckleItkDriver.h"
#include "itkDespeckleMacro.h"
#include "itkImage.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class ScanAreaImageFilter
 * \brief Finds the tissue in a B-mode image, without its burned-in annotation, as the mask for a DespeckleImageFilter.
 *
 * The output is 1 in tissue. In a picture it is 0 on the background, panels, grey bars, text, calipers, traces and
 * colour flow. In a volume, which has none of those marks, it is 0 on the empty background. It keeps to the regions of
 * an UltrasoundDicomSource above it. The filter needs whole slices, and streams along the other axes. A clip
 * has one scan area, which is found from a few of its frames.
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

  /** Takes the third axis as time, and each slice as a picture. Until this is called, it is time if the image was read
   * from a clip or a tracked sweep, as an UltrasoundDicomSource or the dictionary of ITK's own reader says, or if it is
   * a plain stack that shows a scanner's screen. */
  void
  SetSliceBySlice(bool sliceBySlice)
  {
    if (m_SliceBySlice != sliceBySlice)
    {
      m_SliceBySlice = sliceBySlice;
      this->Modified();
    }
  }
  bool
  GetSliceBySlice() const
  {
    return m_SliceBySlice.value_or(false);
  }
  itkBooleanMacro(SliceBySlice);

  /** Takes the trained networks from a weights file, which is read at once. An empty name, the default, stands for the
   * built-in ones. */
  void
  SetWeightsFileName(const std::string & fileName)
  {
    m_Driver.LoadWeights(fileName, m_Settings);
  }


protected:
  ScanAreaImageFilter() = default;
  ~ScanAreaImageFilter() override = default;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override;
  void
  GenerateInputRequestedRegion() override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  std::optional<bool>  m_SliceBySlice;
  despeckle::Settings  m_Settings;
  despeckle::ItkDriver m_Driver{ *this };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkScanAreaImageFilter.hxx"
#endif

#endif
