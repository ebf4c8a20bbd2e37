#include "despeckleFileInspection.h"

#include "despeckleImageWriter.h"

namespace despeckle
{
FileInspection
Inspect(const fs::path & path, const JobOptions & options)
{
  DicomPointer file;
  const Source source =
    Blaming(path, [&] { return AsBMode(OpenSource(path, *options.ledger, file, true), options.settings); });
  FileInspection inspection{
    Blaming(path, [&] { return Inspect(options.WithThirdAxis(source), options.MaskingFor(source), options.settings); }),
    file
  };
  if (inspection.file)
  {
    inspection.notes.insert(inspection.notes.end(),
                            inspection.file->GetHeader().warnings.begin(),
                            inspection.file->GetHeader().warnings.end());
  }
  return inspection;
}

void
FileInspection::WriteOverlay(const fs::path & path, const fs::path & input, Ledger & ledger, bool overwrite) const
{
  const PixelBuffer picture = shown;
  for (const auto [x, y, z] : Positions(picture.Bounds()))
  {
    for (Coordinate channel = 0; channel < 3 && tissue.At(x, y) != 0; ++channel)
    {
      picture.At(x, y, channel) = static_cast<std::uint8_t>(shown.At(x, y, channel) * 3 / 4 + (channel == 1 ? 63 : 0));
    }
  }
  ImageWriter writer(path, SourceOf(picture.Span()), { input }, ledger);
  writer.Write(picture.Span());
  if (!writer.Commit(overwrite))
  {
    ThrowTaken(path);
  }
}
} // namespace despeckle
