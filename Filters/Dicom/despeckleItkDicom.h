// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleItkDicom_h
#define despeckleItkDicom_h

#include "despeckleDicomCompression.h"
#include "despeckleItkImage.h"
#include "itkProcessObject.h"

// The work of the ITK source and writer, which is the same for every pixel type. Errors are itk::ExceptionObjects.
namespace despeckle
{
struct DicomChoice
{
  std::vector<std::string> fileNames;
  unsigned                 volumeIndex{};
};

struct OpenedDicom
{
  Source   source;
  bool     calibrated{};
  unsigned volumeCount{};
};

/** An image with four dimensions gets every volume. */
OpenedDicom
OpenDicomFor(const DicomChoice & choice, unsigned dimensions);

/** Fills the image's buffer, with one channel or three, whatever the file has. */
void
ReadDicomInto(const OpenedDicom & opened, const ItkImage & image, itk::ProcessObject & reader);

struct DerivedRequest
{
  DicomChoice              sources;
  std::vector<std::string> results;
  std::string              description;
  dicom::Compression       compression{};
  bool                     overwrite{};
};

void
WriteDerivedDicom(const DerivedRequest & request,
                  const ItkImage &       image,
                  unsigned               dimensions,
                  itk::ProcessObject &   writer);
} // namespace despeckle

#endif
