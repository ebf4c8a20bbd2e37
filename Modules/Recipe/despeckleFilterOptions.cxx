#include "despeckleFilterOptions.h"

#include "despeckleImageReader.h"
#include "despeckleOptionFile.h"
#include "despeckleStackSamples.h"

namespace despeckle
{
namespace
{
/** Tools differ in which of NIfTI's two transforms they go by, and a mask that was drawn by the other has that one. */
bool
LiesAt(const Source & mask, const Geometry & place)
{
  // After an affine registration the grid is sheared, and PlaceOnGrid() knows none such.
  const Geometry & own = mask.geometry;
  return (own.origin == place.origin && own.axes == place.axes && own.spacing == place.spacing) ||
         PlaceOnGrid(own, place, 3).has_value();
}
} // namespace

void
FilterOptions::LoadFile(const std::string & option, const fs::path & path, const std::string & contents)
{
  ledger->NoteInput(FileStamp(path));
  LoadOptionFile(settings.Option(option), path, contents);
}

void
FilterOptions::SetMask(const std::string & mask)
{
  const bool isFile = mask != "auto" && mask != "none";
  maskFile = isFile ? mask : "";
  maskMode = mask == "auto" ? Masking::Mode::Automatic : Masking::Mode::None;
  maskMode = isFile ? Masking::Mode::Given : maskMode;
}

Source
FilterOptions::WithThirdAxis(const Source & source) const
{
  if (thirdAxis == ThirdAxis::Frames ||
      (thirdAxis == ThirdAxis::Automatic && IsScreenRecording(source, MaskingUnder(settings, { maskMode }))))
  {
    return Regrouped(source, 1);
  }
  const bool stacks = thirdAxis == ThirdAxis::Volume && !source.layout.IsVolume();
  return stacks ? Regrouped(source, source.layout.frames) : source;
}

Masking
FilterOptions::MaskingFor(const Source & source) const
{
  if (maskMode != Masking::Mode::Given)
  {
    return MaskingUnder(settings, { maskMode });
  }
  Source mask = OpenImage(maskFile, *ledger);
  // One whole slice serves all, even if it was saved as a volume.
  if (mask.layout.StackSize() == Index{ source.layout.size[0], source.layout.size[1], 1 })
  {
    mask.geometry.dimensions = 2;
  }
  // These are what a file gets that says nothing, and no reason to accept another size.
  if (mask.geometry.origin == Geometry().origin && mask.geometry.spacing == Geometry().spacing &&
      !SpansSameSpace(mask, source))
  {
    mask.geometry.isPlaced = false;
  }
  Source image = source;
  if (const auto & other = source.metadata.otherPlace; other && !LiesAt(mask, source.geometry) && LiesAt(mask, *other))
  {
    image.geometry = *other;
  }
  return MaskingUnder(settings, Blaming(maskFile, [&] { return MaskingBy(mask, image); }));
}

Plan
FilterOptions::PlanFor(const Source & source, Threads & threads) const
{
  return { WithThirdAxis(source), MaskingFor(source), settings, threads.AsWorkers() };
}
} // namespace despeckle
