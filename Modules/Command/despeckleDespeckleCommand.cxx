#include "despeckleCommands.h"
#include "despeckleModelFile.h"
#include "despeckleStudy.h"

namespace despeckle
{
namespace
{
std::string
ShapeOf(const Layout & layout)
{
  const std::string frames = layout.frames > 1 ? ", " + std::to_string(layout.frames) + " frames" : "";
  if (layout.IsVolume())
  {
    return ", volume, " + std::to_string(layout.size[2]) + " slices" + frames;
  }
  return frames.empty() ? "" : ", clip" + frames;
}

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
    terminal.Message(record.reason.rfind(input + ": ", 0) == 0 ? record.reason : input + ": " + record.reason);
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
    terminal.Print(record.output.string() + ": " + record.method + ShapeOf(record.layout));
  }
  const std::string prefix = input + ": note: ";
  for (const std::string & note : record.notes)
  {
    terminal.Message(prefix + note);
  }
}
} // namespace

ExitStatus
DespeckleCommand(const Arguments & arguments, Terminal & terminal)
{
  JobOptions options = arguments.job;
  options.settings.Verify();
  if (!arguments.modelFile.empty())
  {
    options.settings.model = LoadModel<SpeckleModel>(arguments.modelFile, *options.ledger);
  }
  Threads                               threads(arguments.threads);
  std::map<Record::Status, std::size_t> counts;
  const auto                            report = [&](const Record & record) {
    ++counts[record.status];
    Tell(record, arguments, terminal);
  };
  Process(
    arguments.input, arguments.output, options, threads, report, arguments.quiet ? Progress() : [&](double share) {
      terminal.Advance(share);
    });
  if (IsStudy(arguments.input) && !arguments.quiet)
  {
    const std::string summary = std::to_string(counts[Record::Status::Done]) + " despeckled, " +
                                std::to_string(counts[Record::Status::Skipped]) + " skipped, " +
                                std::to_string(counts[Record::Status::Failed]) + " failed";
    if (arguments.json)
    {
      terminal.Message(summary);
    }
    else
    {
      terminal.Print(summary);
    }
  }
  return counts[Record::Status::Failed] > 0 ? InputFailed : Success;
}
} // namespace despeckle
