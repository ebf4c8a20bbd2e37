#ifndef despeckleImageWriter_h
#define despeckleImageWriter_h

#include "despeckleImageFormats.h"
#include "despeckleSource.h"
#include "despeckleStagedOutput.h"

#include <optional>

namespace despeckle
{
/** Writes an image in the format that its name ends in. Errors are FileErrors. */
class ImageWriter
{
public:
  /** Throws at once if the format cannot hold pixels like the source's. It keeps the source's geometry and fields. */
  ImageWriter(const fs::path & path, const Source & source);

  /** Slices come in order. A large MetaImage goes to disk as they come. */
  void
  Write(Coordinate first, Coordinate end, const void * slices);

  /** As StagedOutput::Commit(). */
  bool
  Commit(bool overwrite);

private:
  void
  WriteToFile(Coordinate first, Coordinate end, const void * slices);

  fs::path                    m_Path;
  StackLayout                 m_Layout;
  itk::ImageIOBase::Pointer   m_IO;
  bool                        m_Streams{};
  std::vector<std::uint8_t>   m_Pixels;
  std::optional<StagedOutput> m_Output;
};
} // namespace despeckle

#endif
