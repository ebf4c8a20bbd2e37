#include "despeckleFilterOptions.h"

#include "despeckleMaskFile.h"
#include "despeckleOptionFile.h"
#include "despeckleStackSamples.h"

namespace despeckle
{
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
  return MaskingUnder(settings, maskMode == Masking::Mode::Given ? MaskingByFile(maskFile, source, *ledger) : maskMode);
}

Plan
FilterOptions::PlanFor(const Source & source, Threads & threads) const
{
  return { WithThirdAxis(source), MaskingFor(source), settings, threads.AsWorkers() };
}
} // namespace despeckle
