// SPDX-License-Identifier: Apache-2.0
#ifndef itkUltrasoundDespeckleImageFilter_h
#define itkUltrasoundDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class UltrasoundDespeckleImageFilter
 * \brief Removes speckle from B-mode ultrasound with no tuning, exactly as the despeckle program does.
 *
 * It finds the tissue, measures the speckle of each scan on the screen, picks a method, and leaves text, calipers,
 * traces and colour flow as they are. The second output is the tissue.
 *
 * Pixels are scalars, RGBPixel, RGBAPixel, or vectors that hold such colours. Two dimensions are a picture; three are a
 * volume, or with SliceBySlice a clip; and a fourth is time.
 *
 * An UltrasoundDicomSource above the filter tells it the scanner's regions, and whether the file is a clip. That holds
 * through filters that crop or cast. ITK's own readers say only whether it is a clip or a tracked sweep; see SetHints()
 * and SetSliceBySlice().
 *
 * A mask replaces the search for tissue. It lies where its geometry says, and in 4D one time serves for all.
 *
 * \sa UltrasoundDicomSource, DerivedDicomWriter
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT UltrasoundDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(UltrasoundDespeckleImageFilter);

  using Self = UltrasoundDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(UltrasoundDespeckleImageFilter);

  using TissueImageType = typename Superclass::MaskImageType;

  /** A name that `despeckle methods` lists; "auto" by default. The parameters of the method before it are dropped. */
  void
  SetMethod(const std::string & name);
  std::string
  GetMethod() const
  {
    return this->m_Settings.method;
  }

  /** As `--set name=value`. A wrong name or value is an error at the next update. */
  void
  SetParameter(const std::string & name, const std::string & value);
  void
  SetParameter(const std::string & name, double value);

  /** On by default. Off, and with no mask, every pixel is filtered. */
  itkSetMacro(FindScanArea, bool);
  itkGetConstMacro(FindScanArea, bool);
  itkBooleanMacro(FindScanArea);

#ifndef ITK_WRAPPING_PARSER
  /** In place of the file's. */
  void
  SetHints(const UltrasoundHints & hints);

  /** Goes back to the file's. */
  void
  ClearHints();
#endif

  /** 1 where a pixel was open to change, and 0 elsewhere. */
  TissueImageType *
  GetTissueOutput()
  {
    return static_cast<TissueImageType *>(this->ProcessObject::GetOutput(1));
  }

  /** After an update: the method that ran, which is never "auto". */
  std::string
  GetMethodUsed() const
  {
    return this->m_Driver.GetMethodUsed();
  }

protected:
  UltrasoundDespeckleImageFilter();
  ~UltrasoundDespeckleImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(ProcessObject::DataObjectPointerArraySizeType index) override;

  despeckle::MethodChoice
  ChooseMethod() const override;
  despeckle::ItkDriver::Request
  MakeRequest() const override;
  despeckle::ItkDriver::Outputs
  DescribeOutputs() override;

  /** The mask need not cover the input. */
  void
  VerifyInputInformation() const override
  {}

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  bool                           m_FindScanArea{ true };
  std::optional<UltrasoundHints> m_Hints;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkUltrasoundDespeckleImageFilter.hxx"
#endif

#endif
