// SPDX-License-Identifier: Apache-2.0
#ifndef itkUltrasoundDicomSource_h
#define itkUltrasoundDicomSource_h

#include "despeckleItkDicom.h"
#include "itkDespeckleMacro.h"
#include "itkImageSource.h"

namespace itk
{
/** \class UltrasoundDicomSource
 * \brief Reads an ultrasound DICOM picture, clip or volume, in any encoding that the despeckle program reads.
 *
 * A VectorImage gets the file's own channels. Pixels may also be RGBPixel, or scalars, which get the brightness of a
 * colour file. A value that the pixel type cannot hold is an error. Spacing is in mm, from the tissue region, unless
 * GetCalibrated() says that the file has none.
 *
 * In three dimensions, the frames of a clip lie along the third axis. In four, the third is always depth and the fourth
 * time, so any file fits. Time has a spacing of 1. The source streams by frames and slices.
 *
 * The output carries the file's regions and other hints, for an UltrasoundDespeckleImageFilter below it.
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

  /** Which volume of tissue to read, in three dimensions, of a file with one for each time. The default is 0, the
   * first. */
  itkSetMacro(VolumeIndex, unsigned int);
  itkGetConstMacro(VolumeIndex, unsigned int);

  /** These are known after UpdateOutputInformation(). The frequency is 0 where the file does not say. */
  bool
  GetCalibrated() const
  {
    return m_Opened.calibrated;
  }
  bool
  GetIsVolume() const
  {
    return m_Opened.source.layout.IsVolume();
  }
  unsigned int
  GetNumberOfVolumes() const
  {
    return m_Opened.volumeCount;
  }
  double
  GetProbeFrequency() const
  {
    return m_Opened.source.hints.megahertz;
  }
  UltrasoundHints
  GetHints() const
  {
    return despeckle::ToItkHints(m_Opened.source.hints);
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
  despeckle::OpenedDicom   m_Opened;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkUltrasoundDicomSource.hxx"
#endif

#endif
