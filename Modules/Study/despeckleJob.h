#ifndef despeckleJob_h
#define despeckleJob_h

#include "despeckleDicomSource.h"
#include "despeckleDicomWriter.h"
#include "despeckleFilterOptions.h"

namespace despeckle
{
/** All that a user can choose about despeckling files. */
struct JobOptions : FilterOptions
{
  unsigned           streamDivisions{};
  dicom::Compression compression{};
  bool               overwrite{};
  /** Filters a result of ours that is named alone. */
  bool again{};

  /** Whether such a result is to be copied, where these options would filter any other file. */
  bool
  SparesResults() const
  {
    return !again && settings.strength > 0;
  }

  /** "same", "jpeg", "rle" or "jpeg-ls". Throws std::invalid_argument for another. */
  void
  SetCompression(const std::string & name);
};

/** What became of one file. */
struct Record
{
  enum class Status : std::uint8_t
  {
    Done,
    Skipped,
    Failed
  };

  fs::path input;
  /** Empty if there is no result. */
  fs::path output;
  Status   status{ Status::Done };
  /** For a failure, it starts with the file at fault. */
  std::string              reason{};
  std::string              method{};
  Coordinate               frames{};
  std::vector<std::string> notes{};
  /** Of all that was filtered together. */
  Layout layout{};
  /** Whether the filter changed a pixel. Empty where there is no result, or an old one that does not tell. */
  std::optional<bool> changed{};
  /** The files of which it is one slice, if they were filtered as a volume. */
  std::shared_ptr<const std::vector<fs::path>> volume{};
  /** Empty where nothing was planned. */
  std::optional<ExamDecision> exam{};

  void
  Describe(const Method & used, const Layout & filtered);
};

[[noreturn]] void
ThrowOtherResult(const fs::path & path);

[[noreturn]] void
ThrowLostEnd(const fs::path & path);

/** The note on a result of ours that is named alone, and so only copied. */
constexpr const char * NotFilteredTwice =
  "it is despeckled already, so its values are unchanged; give --again for a second pass";

/** Files that are filtered together: one, or the positioned slices of a series. */
struct Job
{
  std::vector<fs::path> inputs;
  std::vector<fs::path> outputs;
  /** Passes over results that exist, where otherwise they are an error. */
  bool resumes{};
};

/** Returns a record for each input. A fault of the files becomes a record, and is not thrown. */
std::vector<Record>
RunJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress = {});

/** Those that `work` returns, or a failure for each input if it throws. */
std::vector<Record>
RecordsOf(const Job & job, const std::function<std::vector<Record>()> & work);

/** Opens a DICOM or an image file as one source. For DICOM, `file` gets the opened file.
 * A file whose volumes differ in size is an error, unless the first will do. */
Source
OpenSource(const fs::path & path, Ledger & ledger, DicomPointer & file, bool firstWillDo = false);
} // namespace despeckle

#endif
