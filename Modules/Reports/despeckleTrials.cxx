#include "despeckleTrials.h"

#include "despeckleEscape.h"
#include "despeckleImageWriter.h"
#include "despecklePage.h"
#include "despeckleScoreFiles.h"

#include <chrono>

namespace despeckle
{
namespace
{
/** One word of a POSIX shell, which no program takes for an option. */
std::string
Quoted(const fs::path & path)
{
  std::string text = path.string().rfind('-', 0) == 0 ? "./" + path.string() : path.string();
  if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-./_") ==
      std::string::npos)
  {
    return text;
  }
  // Control characters and stray bytes go through printf, so that the line can be shown and pasted.
  const bool  printable = Escaped(text) == text;
  std::string quoted;
  for (const char letter : text)
  {
    const auto byte = static_cast<unsigned char>(letter);
    if (!printable && (byte < ' ' || byte > '~' || letter == '\\' || letter == '%'))
    {
      quoted += { '\\',
                  static_cast<char>('0' + byte / 64),
                  static_cast<char>('0' + byte / 8 % 8),
                  static_cast<char>('0' + byte % 8) };
    }
    else
    {
      quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
    }
  }
  return printable ? "'" + quoted + "'" : "\"$(printf '" + quoted + "')\"";
}

std::string
CommandFor(const fs::path &     input,
           const std::string &  method,
           bool                 isDicom,
           const TrialOptions & options,
           const JobOptions &   job)
{
  std::string command =
    "despeckle " + Quoted(input) + " " + method + (isDicom ? ".dcm" : ".mha") + " --method " + method;
  Settings chosen = job.settings;
  Settings defaults;
  for (const std::string name : { "look", "exam" })
  {
    if (const std::string value = chosen.Option(name).GetValue(); value != defaults.Option(name).GetValue())
    {
      command.append(" --").append(name).append(" ").append(value);
    }
  }
  if (!options.weightsFile.empty())
  {
    command += " --weights " + Quoted(options.weightsFile);
  }
  if (job.maskMode != Masking::Mode::Automatic)
  {
    command += " --mask " + (job.maskMode == Masking::Mode::None ? "none" : Quoted(job.maskFile));
  }
  if (job.thirdAxis != FilterOptions::ThirdAxis::Automatic)
  {
    command += job.thirdAxis == FilterOptions::ThirdAxis::Frames ? " --frames" : " --volume";
  }
  return command;
}

std::vector<std::string>
MethodsToTry(std::vector<std::string> names)
{
  std::for_each(names.begin(), names.end(), FindMethod);
  const bool all = names.empty();
  for (const Method & method : Methods())
  {
    if (all && method.name != Parameter::Automatic && !method.readsRadioFrequency)
    {
      names.push_back(method.name);
    }
  }
  return names;
}
} // namespace

Trials
RunTrials(const fs::path &     input,
          const TrialOptions & options,
          const JobOptions &   job,
          Threads &            threads,
          const Progress &     progress)
{
  const std::vector<std::string> methods = MethodsToTry(options.methods);
  DicomPointer                   file;
  const Source                   stored = OpenSource(input, *job.ledger, file, true);
  const Source                   source = Blaming(input, [&] { return AsBMode(stored, Settings()); });
  const Index                    size = source.layout.StackSize();
  const Coordinate               frame = options.frame.value_or(size[2] / 2);
  if (frame < 0 || frame >= size[2])
  {
    throw std::invalid_argument("the frame is " + std::to_string(frame) + ", but must be from 0 to " +
                                std::to_string(size[2] - 1));
  }
  Trials trials{ input.string(),
                 file ? file->GetIdentity().scanner : "",
                 frame,
                 size[2],
                 source.geometry.spacing[1] / source.geometry.spacing[0],
                 {},
                 {},
                 {} };
  Blaming(input, [&] {
    const Box  picture = Box::OfSize(size[0], size[1]);
    const auto filterFrame = [&](const Plan & plan, const Results & results) {
      const Coordinate depth = plan.GetLayout().size[2];
      const Index      back{ 0, 0, frame };
      FrameStream(plan).Run(SinkOf({ results.pixels.Moved(back), results.tissue.Moved(back) }, depth),
                            threads,
                            {},
                            Part{ picture.Shifted({ 0, 0, frame % depth }), frame / depth, frame / depth + 1 });
    };
    const Plan automatic = job.PlanFor(source, threads);
    trials.notes = automatic.Notes();
    trials.automatic = automatic.GetMethod().name;
    trials.notes.push_back("with no --method, the program picks " + trials.automatic + " for this file");
    const PixelBuffer tissue(picture);
    filterFrame(automatic, { {}, tissue.Span() });
    ScoreRequest request{ {}, {}, ToGrey(source, frame, frame + 1), { picture.upper, ToFloats(tissue.Span()) } };
    request.peak = PeakOf(source.layout);
    if (!options.reference.empty())
    {
      request.reference = ToGrey(OpenOfSize(options.reference, size, *job.ledger), frame, frame + 1);
    }
    PixelBuffer     original;
    PixelBuffer     samples;
    PixelBuffer     room;
    const PixelSpan before = Regrouped(source, 1).read(frame, picture, original);
    const Display   display(before);
    const auto      add =
      [&](const std::string & method, const std::string & command, double milliseconds, const PixelSpan & pixels) {
        request.result = ToGrey(SourceOf(pixels), 0, 1);
        const auto removed = command.empty() ? std::nullopt : display.Removed(before, pixels);
        trials.trials.push_back({ method,
                                  command,
                                  milliseconds,
                                  Score(request),
                                  EncodePng(display.Apply(pixels, room)),
                                  removed ? EncodePng(removed->Span()) : "" });
      };
    add("input", "", NAN, before);
    for (const std::string & method : methods)
    {
      JobOptions own = job;
      own.settings.method = method;
      const auto start = std::chrono::steady_clock::now();
      const Plan plan =
        own.PlanFor(MethodOf(own.settings).readsRadioFrequency ? AsBMode(stored, own.settings) : source, threads);
      filterFrame(plan, { samples.Reset(picture, plan.ResultType(), source.layout.channels) });
      const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
      add(method, CommandFor(input, method, file != nullptr, options, job), taken.count(), samples.Span());
      if (progress)
      {
        progress(1 / static_cast<double>(methods.size()));
      }
    }
  });
  return trials;
}
} // namespace despeckle
