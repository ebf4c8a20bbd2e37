#include "despeckleCommands.h"
#include "despecklePage.h"
#include "despecklePixelFiles.h"
#include "despeckleReview.h"
#include "despeckleStagedOutput.h"
#include "despeckleStudy.h"
#include "despeckleSummary.h"

namespace despeckle
{
namespace
{
void
Tell(const Record & record, const Arguments & arguments, Terminal & terminal)
{
  const std::string input = record.input.string();
  if (arguments.json)
  {
    terminal.PrintJson(ToJson(record));
  }
  if (record.status == Record::Status::Failed)
  {
    terminal.Message(ReasonWithName(record));
  }
  if (arguments.quiet || arguments.json)
  {
    return;
  }
  if (record.status == Record::Status::Skipped)
  {
    terminal.Message(input + ": skipped: " + record.reason);
  }
  if (record.status == Record::Status::Done)
  {
    terminal.Print(record.output.string() + ": " + WorkOf(record) +
                   (record.changed.value_or(true) ? "" : ", unchanged"));
  }
  const std::string prefix = input + ": note: ";
  for (const std::string & note : record.notes)
  {
    terminal.Message(prefix + note);
  }
}

/** A rerun replaces its own page, since --overwrite would make every result anew. */
void
RequireRoomForReview(const fs::path & page, const Arguments & arguments)
{
  RequirePageName(page);
  if (Resolved(page) == Resolved(arguments.output))
  {
    throw std::invalid_argument(page.string() + " is the name of both the result and the review");
  }
  if (!arguments.job.overwrite && IsTaken(page) && !IsPage(page, Page::Review))
  {
    ThrowTaken(page);
  }
}
} // namespace

void
RequireRunnable(const Arguments & arguments)
{
  arguments.job.settings.Verify();
  if (arguments.reviewFile)
  {
    RequireRoomForReview(*arguments.reviewFile, arguments);
  }
}

void
WriteReview(const Arguments & arguments, const JobOptions & options, std::vector<Record> records, Threads & threads)
{
  const fs::path & page = arguments.reviewFile.value();
  Sources          sources;
  for (const Record & record : records)
  {
    // A file that is missing has only its name in the page.
    sources.push_back(FileStamp(record.input).GetIdentity() ? record.input : FolderOf(arguments.input));
  }
  // An earlier page in the input's folder has been noted as one of its files.
  Ledger none;
  WriteWhole(page,
             ReviewOf(std::move(records), options, threads),
             WithPixelFiles(sources),
             IsPage(page, Page::Review) ? none : *options.ledger,
             options.overwrite || IsPage(page, Page::Review));
}

ExitStatus
DespeckleCommand(const Arguments & arguments, Terminal & terminal)
{
  RequireRunnable(arguments);
  const JobOptions &  options = arguments.job;
  Threads             threads(arguments.threads);
  Summary             summary;
  std::vector<Record> reviewed;
  const auto          report = [&](const Record & record) {
    summary.Add(record);
    reviewed.insert(reviewed.end(), arguments.reviewFile ? 1 : 0, record);
    Tell(record, arguments, terminal);
  };
  Process(
    arguments.input, arguments.output, options, threads, report, arguments.quiet ? Progress() : [&](double share) {
      terminal.Advance(share);
    });
  const bool isSmall =
    options.compression == dicom::Compression::Same || options.compression == dicom::Compression::Jpeg;
  const bool isStudy = IsStudy(arguments.input);
  for (const std::string & line : { isSmall ? "" : summary.AdviceOnSize(), isStudy ? summary.Counts() : "" })
  {
    if (!line.empty() && !arguments.quiet)
    {
      (terminal.*(arguments.json || !isStudy ? &Terminal::Message : &Terminal::Print))(line);
    }
  }
  if (const std::optional<fs::path> & page = arguments.reviewFile)
  {
    WriteReview(arguments, options, std::move(reviewed), threads);
    if (!arguments.quiet)
    {
      terminal.Message(page->string() + ": " + ReviewNote);
    }
  }
  return summary.HasFailures() ? InputFailed : Success;
}
} // namespace despeckle
