// SPDX-License-Identifier: Apache-2.0
#ifndef itkDerivedDicomWriter_h
#define itkDerivedDicomWriter_h

#include "despeckleItkDicom.h"
#include "itkDespeckleMacro.h"
#include "itkProcessObject.h"

namespace itk
{
/** \class DerivedDicomWriter
 * \brief Writes a filtered image as a DICOM object derived from the one that UltrasoundDicomSource read.
 *
 * The result has the source's header and kind of pixels, with new UIDs. The series follows from the source's, the
 * settings of an UltrasoundDespeckleImageFilter above the writer, and the description, which are all recorded in the
 * file. The instance also follows from the pixels.
 *
 * Frames that the image does not cover, such as an enhanced file's other volumes, are copied. A scalar image of a
 * colour file gives the new brightness, and each pixel keeps its colour. A file appears whole or not at all.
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
    m_Request.sources.fileNames = { fileName };
  }
  void
  SetFileName(const std::string & fileName)
  {
    m_Request.results = { fileName };
  }
  void
  SetSourceFileNames(const std::vector<std::string> & fileNames)
  {
    m_Request.sources.fileNames = fileNames;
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
    m_Request.sources.volumeIndex = index;
  }

  /** What was done, in ASCII, beyond what an UltrasoundDespeckleImageFilter did. It is required unless the input is
   * that filter's own output. Results that differ need descriptions that differ, or they share a series. */
  void
  SetDescription(const std::string & description)
  {
    m_Request.description = description;
  }

  /** None (the default), Rle, JpegLs, Same or Jpeg. The last two may be lossy, and a warning then says so. */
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
    this->InvokeEvent(StartEvent());
    this->UpdateProgress(0);
    despeckle::WriteDerivedDicom(m_Request, despeckle::ToItkImage(&image), TInputImage::ImageDimension, *this);
    this->UpdateProgress(1);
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
