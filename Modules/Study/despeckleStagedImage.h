#ifndef despeckleStagedImage_h
#define despeckleStagedImage_h

#include "despeckleImageWriter.h"
#include "despeckleStagedOutput.h"

#include <optional>

namespace despeckle
{
/** An image file that appears under its name whole, or not at all. */
class StagedImage final : public ImageWriter
{
public:
  using ImageWriter::ImageWriter;

  /** As StagedOutput::Commit(). */
  bool
  Commit(bool overwrite);

private:
  void
  WithDestination(const std::function<void(const fs::path &)> & write) override;

  std::optional<StagedOutput> m_Output;
};

/** The bytes of a PNG file of one slice. */
std::string
EncodePng(const StackLayout & layout, const void * samples);
} // namespace despeckle

#endif
