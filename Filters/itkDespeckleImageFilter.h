// SPDX-License-Identifier: Apache-2.0
#ifndef itkDespeckleImageFilter_h
#define itkDespeckleImageFilter_h

#include "despeckleItkDriver.h"
#include "itkDespeckleMacro.h"
#include "itkImage.h"
#include "itkImageToImageFilter.h"

namespace itk
{
using SpeckleModel = despeckle::SpeckleModel;

/** \class DespeckleImageFilter
 * \brief What all despeckling filters share: mask, speckle model, look, strength, borders, streaming and threads.
 *
 * Images have two to four dimensions, of which the fourth is time, and any size. Pixels are scalars of any type, or
 * colours, which are filtered in their brightness. Borders are mirrored. Arithmetic is in single precision; integer
 * results are rounded and clamped.
 *
 * The output gets the input's MetaDataDictionary, such as a sweep's tracking, without the tags of a DICOM header.
 *
 * Raw echoes become B-mode first, with levels from 0 to 255: RF lines, complex pixels, and PLUS's two layouts of I and
 * Q, whose output has half the columns or rows. The output's pixels must then be scalars.
 *
 * Pixels outside the mask, and pixels that are not finite, keep their values and have no effect on any other.
 *
 * Unless it is given a SpeckleModel, the filter measures one in a first pass, which asks the pipeline for the image in
 * pieces. After that it asks for its output region and a halo. The result is the same, bit for bit, for any number of
 * threads and stream divisions.
 *
 * \sa UltrasoundDespeckleImageFilter, ScanAreaImageFilter
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT DespeckleImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DespeckleImageFilter);

  using Self = DespeckleImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(DespeckleImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using LookEnum = despeckle::Look;
  using ExamEnum = despeckle::Exam;

  static_assert(ImageDimension == TOutputImage::ImageDimension, "Input and output must have the same dimensions.");

  /** Optional. Only pixels where the mask is not 0 are measured and filtered. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Clean, the default, is for algorithms and rendering. Natural is for people to read: it keeps some of the texture.
   */
  itkDespeckleOptionMacro(Look, LookEnum, look);

  /** A lung is left as it is, since its moving speckle is a finding. Automatic, the default, recognises one. */
  itkDespeckleOptionMacro(Exam, ExamEnum, exam);

  /** 0 returns the input, 1 (the default) is the measured optimum, and up to 2 smooths more. */
  itkDespeckleOptionMacro(Strength, double, strength);

  /** Follows the method's paper, which assumes white noise, in place of the speckle model. Off by default. */
  itkDespeckleOptionMacro(AsPublished, bool, asPublished);
  itkBooleanMacro(AsPublished);

  /** Takes the third axis as time: each slice is filtered in 2D, and all share one model. Until this is called, it is
   * time if the image was read from a clip or a tracked sweep, as an UltrasoundDicomSource or the dictionary of ITK's
   * own reader says, or if it is a plain stack that shows a scanner's screen. */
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

  /** How many frames on each side a clip's frame is averaged with, along the motion and where they agree; up to 16. The
   * default, -1, is 4 where the method is "auto", and otherwise 0. With any, the filter asks for whole frames. */
  itkDespeckleOptionMacro(Neighbours, int, neighbours);

  /** For an input that is updated frame by frame, as from a probe. Each update takes the input as the next frame, and
   * filters it with those before it, as despeckle::Stream does. Off by default. */
  itkSetMacro(Live, bool);
  itkGetConstMacro(Live, bool);
  itkBooleanMacro(Live);

  /** Takes the trained networks from a weights file, which is read at once. An empty name, the default, stands for the
   * built-in ones. */
  void
  SetWeightsFileName(const std::string & fileName)
  {
    m_Driver.LoadWeights(fileName, m_Settings);
  }

  /** Stands for all the networks in use, as `weights=` does in a result's recipe. */
  std::string
  GetWeightsHash() const
  {
    return m_Settings.weights.GetHash();
  }

  /** Uses this model in place of measuring one. */
  void
  SetSpeckleModel(const SpeckleModel & model);

  /** Goes back to measuring each input. */
  void
  ClearSpeckleModel();

  /** The model that was set, or else the one that the last update measured. */
  const SpeckleModel &
  GetSpeckleModel() const
  {
    return m_Settings.model ? *m_Settings.model : m_Driver.GetModel();
  }

  /** After an update: what the user should know of the result, as the program would print it. */
  std::vector<std::string>
  GetNotes() const
  {
    return m_Driver.GetNotes();
  }

protected:
  DespeckleImageFilter();
  ~DespeckleImageFilter() override = default;

  virtual despeckle::MethodChoice
  ChooseMethod() const = 0;

  virtual despeckle::ItkDriver::Request
  MakeRequest() const;

  virtual despeckle::ItkDriver::Outputs
  DescribeOutputs();

  void
  VerifyPreconditions() const override;
  void
  VerifyInputInformation() const override;
  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  despeckle::Settings  m_Settings;
  despeckle::ItkDriver m_Driver{ *this };

private:
  typename TInputImage::RegionType
  OutputRegion() const;

  std::optional<bool> m_SliceBySlice;
  bool                m_Live{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkDespeckleImageFilter.hxx"
#endif

#endif
