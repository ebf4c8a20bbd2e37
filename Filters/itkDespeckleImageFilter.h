#ifndef itkDespeckleImageFilter_h
#define itkDespeckleImageFilter_h

#include "despeckleParameter.h"
#include "despeckleSurvey.h"
#include "despeckleTiling.h"
#include "itkDespeckleMacro.h"
#include "itkImage.h"
#include "itkImageToImageFilter.h"

namespace itk
{
using SpeckleModel = despeckle::SpeckleModel;

/** \class DespeckleImageFilter
 * \brief What all despeckling filters share: mask, speckle model, strength, borders, streaming and threads.
 *
 * Images have two or three dimensions, any size, and any scalar pixel type. Borders are mirrored. Arithmetic is in
 * single precision; integer results are rounded and clamped.
 *
 * Pixels outside the mask, and pixels that are not finite, keep their values and have no effect on any other.
 *
 * Unless it is given a SpeckleModel, the filter measures one in a first pass, which asks the pipeline for the image in
 * pieces. After that it asks for its output region and a halo. The result is the same, bit for bit, for any number of
 * threads and stream divisions.
 *
 * \sa ScanAreaImageFilter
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

  static_assert(ImageDimension == 2 || ImageDimension == 3, "Images must have two or three dimensions.");
  static_assert(ImageDimension == TOutputImage::ImageDimension, "Input and output must have the same dimensions.");
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType> &&
                  std::is_arithmetic_v<typename TOutputImage::PixelType>,
                "Pixels must be scalars.");

  /** Optional. Only pixels where the mask is not 0 are measured and filtered. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** 0 returns the input, 1 (the default) is the measured optimum, and up to 2 smooths more. */
  itkSetMacro(Strength, double);
  itkGetConstMacro(Strength, double);

  /** Follows the method's paper, which assumes white noise, in place of the speckle model. Off by default. */
  itkSetMacro(AsPublished, bool);
  itkGetConstMacro(AsPublished, bool);
  itkBooleanMacro(AsPublished);

  /** Takes the third axis as time: each slice is filtered in 2D, and all share one model. Off by default. */
  itkSetMacro(SliceBySlice, bool);
  itkGetConstMacro(SliceBySlice, bool);
  itkBooleanMacro(SliceBySlice);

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
    return m_GivenModel ? *m_GivenModel : m_MeasuredModel;
  }

protected:
  DespeckleImageFilter();
  ~DespeckleImageFilter() override = default;

  /** Sets the method up for the image in the survey. */
  virtual despeckle::AlgorithmPointer
  Prepare(despeckle::Survey & survey) = 0;

  /** The method's own parameters, to check and to print. */
  virtual despeckle::Parameters
  DescribeOptions() const
  {
    return {};
  }

  /** Whether the method is 2D whatever the image. */
  virtual bool
  IsPlanar() const
  {
    return false;
  }

  void
  VerifyPreconditions() const override;
  void
  VerifyInputInformation() const override;
  void
  GenerateInputRequestedRegion() override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** Fills the allocated output. Progress advances by `progressShare`. */
  void
  FilterOutput(float progressShare);

  /** Runs an algorithm over the output's requested region, on ITK's threads. */
  void
  Run(const despeckle::Algorithm * algorithm, const despeckle::ResultView & result, float progressShare);

private:
  despeckle::ImageView
  InputView() const;
  despeckle::ImageView
  FetchInput(const despeckle::Box & box) const;
  bool
  MayHaveGaps() const;
  void
  PrepareIfStale();

  double                      m_Strength{ 1 };
  bool                        m_AsPublished{};
  bool                        m_SliceBySlice{};
  std::optional<SpeckleModel> m_GivenModel;
  SpeckleModel                m_MeasuredModel;
  despeckle::AlgorithmPointer m_Algorithm;
  TimeStamp                   m_PreparedAt;
  despeckle::Tiler            m_Tiler;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkDespeckleImageFilter.hxx"
#endif

#endif
