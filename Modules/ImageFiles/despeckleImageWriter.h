#ifndef despeckleImageWriter_h
#define despeckleImageWriter_h

#include "despeckleImageFormats.h"
#include "despeckleSink.h"
#include "despeckleStagedOutput.h"

namespace despeckle
{
/** Writes an image in the format that its name ends in. It appears whole, or not at all. Errors are FileErrors. */
class ImageWriter
{
public:
  /** Throws at once if the format cannot hold pixels like the source's. It keeps the source's geometry and fields. */
  ImageWriter(const fs::path & path, const Source & source, Ledger & ledger);

  /** Whole slices come in order. A large MetaImage goes to disk as they come. */
  void
  Write(const PixelSpan & slices);

  Sink
  AsSink()
  {
    return { {}, [this](const PixelSpan & slices, const Sink::Bytes &) { Write(slices); } };
  }

  /** After the last slices. Returns false if the name is taken and `overwrite` is off. */
  bool
  Commit(bool overwrite);

private:
  void
  WriteToFile(Coordinate first, Coordinate end, const void * slices);

  fs::path                  m_Path;
  Ledger &                  m_Ledger;
  Layout                    m_Layout;
  itk::ImageIOBase::Pointer m_IO;
  bool                      m_Streams{};
  std::vector<std::uint8_t> m_Pixels;
  Coordinate                m_Written{};
  /** Not made until there is something to write. */
  std::optional<StagedOutput> m_Output;
};

/** The bytes of a PNG file. */
std::string
EncodePng(const PixelSpan & picture);
} // namespace despeckle

#endif
