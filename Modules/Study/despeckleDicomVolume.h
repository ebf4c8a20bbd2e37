#ifndef despeckleDicomVolume_h
#define despeckleDicomVolume_h

#include "despeckleDicomWriter.h"
#include "despeckleSource.h"

// The work of the ITK source and writer, which is the same for every pixel type. Errors are itk::ExceptionObjects.
namespace despeckle
{
struct DicomVolume
{
  Source   source;
  bool     calibrated{};
  unsigned volumeCount{};

  /** With one channel or three, whatever the file has. */
  std::vector<float>
  ReadFrame(Coordinate frame, Coordinate channels) const;
};

DicomVolume
OpenDicomVolume(const std::vector<std::string> & fileNames, unsigned volumeIndex);

struct DerivedRequest
{
  std::vector<std::string> sources;
  std::vector<std::string> results;
  unsigned                 volumeIndex{};
  std::string              description;
  dicom::Compression       compression{};
  bool                     overwrite{};
};

using FrameProvider = std::function<void(Coordinate frame, bool isVolume, float * values)>;

void
WriteDicomVolume(const DerivedRequest & request,
                 const Index &          size,
                 Coordinate             channels,
                 const FrameProvider &  provide);
} // namespace despeckle

#endif
