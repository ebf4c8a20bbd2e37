#ifndef itkUltrasoundDicomSource_h
#define itkUltrasoundDicomSource_h

#include "despeckleDicomVolume.h"
#include "itkDespeckleMacro.h"
#include "itkDespeckleRegions.h"
#include "itkImageSource.h"

namespace itk
{
/** \class UltrasoundDicomSource
 * \brief Reads an ultrasound DICOM picture, clip or volume, in any encoding that the despeckle program reads.
 *
 * Pixels are scalars, which get the brightness of a colour file, or RGBPixel. Spacing is in mm, from the tissue region,
 * unless GetCalibrated() says that the file has none. The frames of a clip lie along the third axis, with a spacing
 * of 1. The source streams by frames.
 *
 * \sa DerivedDicomWriter
 * \ingroup Despeckle
 */
template <typename TOutputImage>
class ITK_TEMPLATE_EXPORT UltrasoundDicomSource : public ImageSource<TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(UltrasoundDicomSource);

  using Self = UltrasoundDicomSource;
  using Superclass = ImageSource<TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(UltrasoundDicomSource);

  static constexpr unsigned int ImageDimension = TOutputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Images must have two or three dimensions.");

  void
  SetFileName(const std::string & fileName)
  {
    this->SetFileNames({ fileName });
  }

  /** The positioned slices of one volume, in any order. */
  void
  SetFileNames(const std::vector<std::string> & fileNames)
  {
    m_FileNames = fileNames;
    this->Modified();
  }

  /** Which volume of tissue to read from a file that has one for each time. The default is 0, the first. */
  itkSetMacro(VolumeIndex, unsigned int);
  itkGetConstMacro(VolumeIndex, unsigned int);

  /** These are known after UpdateOutputInformation(). The last is 0 where the file does not say. */
  bool
  GetCalibrated() const
  {
    return m_Volume.calibrated;
  }
  bool
  GetIsVolume() const
  {
    return m_Volume.source.stack.isVolume;
  }
  unsigned int
  GetNumberOfVolumes() const
  {
    return m_Volume.volumeCount;
  }
  double
  GetProbeFrequency() const
  {
    return m_Volume.source.stack.megahertz;
  }

protected:
  UltrasoundDicomSource() = default;
  ~UltrasoundDicomSource() override = default;

  void
  GenerateOutputInformation() override;
  void
  EnlargeOutputRequestedRegion(DataObject * output) override;
  void
  GenerateData() override;
  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  std::vector<std::string> m_FileNames;
  unsigned int             m_VolumeIndex{};
  despeckle::DicomVolume   m_Volume;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkUltrasoundDicomSource.hxx"
#endif

#endif
