#ifndef itkDerivedDicomWriter_h
#define itkDerivedDicomWriter_h

#include "despeckleDicomVolume.h"
#include "itkDespeckleMacro.h"
#include "itkDespeckleRegions.h"
#include "itkNumericTraits.h"
#include "itkProcessObject.h"

namespace itk
{
/** \class DerivedDicomWriter
 * \brief Writes a filtered image as a DICOM object derived from the one that UltrasoundDicomSource read.
 *
 * The result has the source's header and kind of pixels, with new UIDs that follow from the source's and the
 * description. Frames that the image does not cover, such as an enhanced file's other volumes, are copied. A scalar
 * image of a colour file gives the new brightness, and each pixel keeps its colour. A file appears whole or not at all.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT DerivedDicomWriter : public ProcessObject
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DerivedDicomWriter);

  using Self = DerivedDicomWriter;
  using Superclass = ProcessObject;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using CompressionEnum = despeckle::dicom::Compression;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(DerivedDicomWriter);

  using Superclass::SetInput;
  void
  SetInput(const TInputImage * image)
  {
    this->SetNthInput(0, const_cast<TInputImage *>(image));
  }

  /** The source and its result; or those of each slice of a series. */
  void
  SetSourceFileName(const std::string & fileName)
  {
    m_Request.sources = { fileName };
  }
  void
  SetFileName(const std::string & fileName)
  {
    m_Request.results = { fileName };
  }
  void
  SetSourceFileNames(const std::vector<std::string> & fileNames)
  {
    m_Request.sources = fileNames;
  }
  void
  SetFileNames(const std::vector<std::string> & fileNames)
  {
    m_Request.results = fileNames;
  }

  /** As in UltrasoundDicomSource. */
  void
  SetVolumeIndex(unsigned int index)
  {
    m_Request.volumeIndex = index;
  }

  /** Required: what was done, in ASCII. Results that differ need descriptions that differ, or they get the same UIDs.
   */
  void
  SetDescription(const std::string & description)
  {
    m_Request.description = description;
  }

  /** None (the default), Rle or JpegLs. */
  void
  SetCompression(CompressionEnum compression)
  {
    m_Request.compression = compression;
  }

  /** Off by default. A source is never overwritten. */
  void
  SetOverwrite(bool overwrite)
  {
    m_Request.overwrite = overwrite;
  }

  /** Asks the pipeline for one frame of a clip at a time, and for a volume whole. */
  void
  Update() override
  {
    this->VerifyPreconditions();
    auto & image = *static_cast<TInputImage *>(this->GetPrimaryInput());
    image.UpdateOutputInformation();
    const despeckle::Box whole = DespeckleRegions::WholeBox(image);
    using Component = typename NumericTraits<typename TInputImage::PixelType>::ValueType;
    constexpr despeckle::Coordinate channels = std::is_arithmetic_v<typename TInputImage::PixelType> ? 1 : 3;
    static_assert(sizeof(typename TInputImage::PixelType) == channels * sizeof(Component),
                  "Pixels must be scalars or RGB.");
    this->InvokeEvent(StartEvent());
    this->UpdateProgress(0);
    despeckle::WriteDicomVolume(
      m_Request, whole.upper, channels, [&](despeckle::Coordinate frame, bool isVolume, float * values) {
        DespeckleRegions::Fetch(image, isVolume ? whole : whole.WithAxisOf(despeckle::BoxAt({ 0, 0, frame }), 2));
        const auto * first = reinterpret_cast<const Component *>(
          image.GetBufferPointer() + DespeckleRegions::BufferedBox(image).Offset(0, 0, frame));
        std::transform(first, first + whole.Size(0) * whole.Size(1) * channels, values, [](Component value) {
          return static_cast<float>(value);
        });
        this->IncrementProgress(1.0F / static_cast<float>(whole.Size(2)));
      });
    this->InvokeEvent(EndEvent());
  }

protected:
  DerivedDicomWriter() { this->SetNumberOfRequiredInputs(1); }
  ~DerivedDicomWriter() override = default;

private:
  despeckle::DerivedRequest m_Request;
};
} // namespace itk

#endif
