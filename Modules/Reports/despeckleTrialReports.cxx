#include "despeckleTrialReports.h"

#include "despeckleEscape.h"
#include "despecklePage.h"

namespace despeckle
{
namespace
{
/** Those that this file and reference allow. */
std::vector<Measure>
MeasuresOf(const Trials & trials)
{
  std::vector<Measure> measures;
  std::copy_if(Measures().begin(), Measures().end(), std::back_inserter(measures), [&](const Measure & measure) {
    return std::any_of(trials.trials.begin(), trials.trials.end(), [&](const Trials::Trial & trial) {
      return std::isfinite(trial.scores.*measure.value);
    });
  });
  return measures;
}

/** A spreadsheet takes a cell that starts like a sum for a formula, even in quotes. */
std::string
Cell(const std::string & text)
{
  const std::size_t first = text.find_first_not_of(' ');
  const bool        likeFormula = first != std::string::npos && text.find_first_of("=+-@") == first;
  return (likeFormula ? "\"'" : "\"") + Replaced(Escaped(text), "\"", "\"\"") + '"';
}

std::string
Cell(double value)
{
  return std::isfinite(value) ? FormatNumber(std::round(value * 1e6) / 1e6) : "";
}
} // namespace

std::string
ToHtml(const Trials & trials)
{
  Json data{ { "version", ReportVersion }, { "file", Escaped(trials.file) }, { "scanner", Escaped(trials.scanner) },
             { "frame", trials.frame },    { "frames", trials.frames },      { "aspect", trials.aspect },
             { "notes", trials.notes },    { "measures", Json::array() },    { "automatic", trials.automatic } };
  for (const Measure & measure : MeasuresOf(trials))
  {
    data["measures"].push_back({ { "name", measure.name }, { "meaning", measure.meaning } });
  }
  for (const Trials::Trial & trial : trials.trials)
  {
    data["trials"].push_back({ { "method", trial.method },
                               { "command", trial.command },
                               { "ms", trial.milliseconds },
                               { "scores", ToJson(trial.scores) },
                               { "picture", DataUrl("png", trial.png) },
                               { "removed", trial.removedPng.empty() ? "" : DataUrl("png", trial.removedPng) } });
  }
  return ToHtml(Page::Compare, data);
}

std::string
ToCsv(const Trials & trials)
{
  std::string csv = "version,file,scanner,frame,method,milliseconds";
  for (const Measure & measure : Measures())
  {
    csv.append(",").append(measure.name);
  }
  csv += ",command\r\n";
  for (const Trials::Trial & trial : trials.trials)
  {
    for (const std::string & cell : { Cell(ReportVersion),
                                      Cell(trials.file),
                                      Cell(trials.scanner),
                                      std::to_string(trials.frame),
                                      trial.method,
                                      Cell(trial.milliseconds) })
    {
      csv += cell + ",";
    }
    for (const Measure & measure : Measures())
    {
      csv += Cell(trial.scores.*measure.value) + ",";
    }
    csv += Cell(trial.command) + "\r\n";
  }
  return csv;
}
} // namespace despeckle
