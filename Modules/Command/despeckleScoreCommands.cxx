#include "despeckleCommands.h"
#include "despecklePage.h"
#include "despecklePixelFiles.h"
#include "despeckleStagedOutput.h"
#include "despeckleTrialReports.h"

#include <iomanip>
#include <sstream>

namespace despeckle
{
ExitStatus
ScoreCommand(const Arguments & arguments, Terminal & terminal)
{
  const Scores scores = ScoreFile(arguments.input, arguments.scoreFiles, arguments.job, arguments.score);
  if (arguments.json)
  {
    terminal.PrintJson(ToJson(scores), 2);
    return Success;
  }
  for (const Measure & measure : Measures())
  {
    std::ostringstream line;
    line << std::left << std::setw(19) << measure.name << std::setw(11) << std::setprecision(5) << scores.*measure.value
         << measure.meaning;
    if (!std::isnan(scores.*measure.value))
    {
      terminal.Print(line.str());
    }
  }
  return Success;
}

ExitStatus
FitNiqeCommand(const Arguments & arguments, Terminal & terminal)
{
  const std::size_t patches =
    FitNiqe({ arguments.pictures.begin(), arguments.pictures.end() }, arguments.output, arguments.job);
  terminal.Print(arguments.output + ": " + std::to_string(patches) + " patches");
  return Success;
}

ExitStatus
CompareCommand(const Arguments & arguments, Terminal & terminal)
{
  const fs::path page = arguments.output;
  const fs::path table = fs::path(page).replace_extension(".csv");
  RequirePageName(page);
  Ledger & ledger = *arguments.job.ledger;
  for (const fs::path & input : { fs::path(arguments.input), arguments.trials.reference, arguments.job.maskFile })
  {
    NoteImage(input, ledger);
  }
  for (const fs::path & output : { page, table })
  {
    ledger.RequireReplaceable(output);
    if (!arguments.job.overwrite && IsTaken(output))
    {
      ThrowTaken(output);
    }
  }
  TrialOptions options = arguments.trials;
  if (const auto weights = arguments.optionFiles.find("weights"); weights != arguments.optionFiles.end())
  {
    options.weightsFile = weights->second;
  }
  Threads      threads(arguments.threads);
  const Trials trials =
    RunTrials(arguments.input, options, arguments.job, threads, [&](double share) { terminal.Advance(share); });
  Sources sources{ arguments.input };
  sources.insert(sources.end(), options.reference.empty() ? 0 : 1, options.reference);
  sources = WithPixelFiles(sources);
  WriteWhole(page, ToHtml(trials), sources, ledger, arguments.job.overwrite);
  WriteWhole(table, ToCsv(trials), sources, ledger, arguments.job.overwrite);
  terminal.Print(page.string());
  terminal.Print(table.string());
  terminal.Message("text that is burned into the picture is visible in the page");
  return Success;
}
} // namespace despeckle
