#ifndef despeckleFilterOptions_h
#define despeckleFilterOptions_h

#include "despeckleFrameStream.h"
#include "despeckleLedger.h"

namespace despeckle
{
/** All that a user can choose about how a file's pixels are filtered: in the program, in Slicer's module or in Python.
 */
struct FilterOptions
{
  enum class ThirdAxis : std::uint8_t
  {
    Automatic,
    Volume,
    Frames
  };

  Settings      settings;
  Masking::Mode maskMode{};
  fs::path      maskFile;
  ThirdAxis     thirdAxis{};
  /** Copies of the options share it, as they are of one run. */
  std::shared_ptr<Ledger> ledger{ std::make_shared<Ledger>() };

  /** Sets an option of the settings from what its file holds, and keeps every result off that file. */
  void
  LoadFile(const std::string & option, const fs::path & path, const std::string & contents);

  /** "auto", "none" or a path. */
  void
  SetMask(const std::string & mask);

  Source
  WithThirdAxis(const Source & source) const;

  /** For a source as it was opened. */
  Masking
  MaskingFor(const Source & source) const;

  /** Makes the first pass, with these choices. */
  Plan
  PlanFor(const Source & source, Threads & threads) const;
};
} // namespace despeckle

#endif
