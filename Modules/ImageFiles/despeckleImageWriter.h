#ifndef despeckleImageWriter_h
#define despeckleImageWriter_h

#include "despeckleImageFormats.h"
#include "despeckleSink.h"
#include "despeckleStagedOutput.h"

#include <fstream>

namespace despeckle
{
/** Throws a FileError unless the name ends in a format that is written. */
const ImageFormat &
FormatToWrite(const fs::path & path);

/** Writes an image in the format that its name ends in. It appears whole, or not at all. Errors are FileErrors. */
class ImageWriter
{
public:
  /** Throws at once if the format cannot hold pixels like the source's. It keeps all else that it can of the source.
   * The result is no more readable than these files, and those that hold their pixels. */
  ImageWriter(fs::path path, Source source, const Sources & files, Ledger & ledger);

  /** What the result cannot keep. */
  std::vector<std::string>
  Notes() const;

  /** Whole slices come in order. */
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
  Destination
  OpenDestination();
  void
  Attempt(const std::function<void()> & step) const;

  fs::path            m_Path;
  const ImageFormat & m_Format;
  Source              m_Source;
  Sources             m_Files;
  Ledger &            m_Ledger;
  /** Not made until there is something to write. */
  std::optional<StagedOutput> m_Output;
  /** For a header and its pixel file. */
  std::array<std::ofstream, 2> m_Detached;
  std::optional<Encoder>       m_Encoder;
};

/** The bytes of a PNG file. */
std::string
EncodePng(const PixelSpan & picture);
} // namespace despeckle

#endif
