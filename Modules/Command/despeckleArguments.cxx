#include "despeckleCommands.h"
#include "despeckleOptionFile.h"
#include "despeckleRecipe.h"

#include <CLI/CLI.hpp>

namespace despeckle
{
namespace
{
/** CLI11 would take an empty word, as from a script's unset variable, for 0. */
std::string
RefuseEmpty(const std::string & word)
{
  return word.empty() ? "a value must not be empty" : "";
}

ExitStatus
SimulateCommand(const Arguments & arguments, Terminal & terminal)
{
  for (const fs::path & path : WriteSimulation(arguments.output, arguments.simulation))
  {
    terminal.Print(path.string());
  }
  return Success;
}

ExitStatus
LiveCommand(const Arguments & arguments, Terminal & terminal)
{
  arguments.job.settings.Verify();
  const auto           error = [&](const std::string & line) { terminal.Message(line); };
  const auto           status = [&](const std::string & line) { terminal.Status(line); };
  const auto           ignore = [](const std::string &) {};
  const link::Reporter reporter =
    arguments.quiet ? link::Reporter{ error, ignore, ignore } : link::Reporter{ error, error, status };
  link::RunRelay(arguments.addresses, arguments.job, arguments.threads, reporter);
  return Success;
}

std::string
PlaceholderFor(const Parameter & option)
{
  constexpr std::size_t mostListed = 4;
  switch (option.GetKind())
  {
    case Parameter::Kind::Choice:
      return option.GetChoices().size() > mostListed ? "NAME" : option.ListChoices("|");
    case Parameter::Kind::File:
      return "FILE";
    default:
      return FormatNumber(option.GetLimits().lowest) + ".." + FormatNumber(option.GetLimits().highest);
  }
}

/** An option of the settings. */
void
AddSetting(CLI::App & app, Arguments & arguments, const Parameter & option)
{
  if (option.GetKind() == Parameter::Kind::Flag)
  {
    app.add_flag_callback(
      option.GetFlag(), [option] { option.SetValue("true"); }, option.GetHelp());
    return;
  }
  const bool            isFile = option.GetKind() == Parameter::Kind::File;
  const CLI::callback_t set = [&arguments, option, isFile](const CLI::results_t & words) {
    if (isFile)
    {
      arguments.optionFiles[option.GetName()] = words.at(0);
    }
    else
    {
      option.SetValue(words.at(0));
    }
    return true;
  };
  app.add_option(option.GetFlag(), set, option.GetHelp())
    ->type_name(PlaceholderFor(option))
    ->default_str(isFile ? "" : option.GetValue())
    ->check(RefuseEmpty);
}

void
AddSettings(CLI::App & app, Arguments & arguments)
{
  JobOptions & job = arguments.job;
  for (const Parameter & option : job.settings.Describe())
  {
    AddSetting(app, arguments, option);
  }
  const auto setParameters = [&job](const std::vector<std::string> & pairs) {
    for (const std::string & pair : pairs)
    {
      const std::size_t equals = pair.find('=');
      if (equals == std::string::npos)
      {
        throw std::invalid_argument("--set takes NAME=VALUE, not \"" + pair + "\"");
      }
      job.settings.parameters[pair.substr(0, equals)] = pair.substr(equals + 1);
    }
  };
  app.add_option_function<std::vector<std::string>>("--set", setParameters, "Set one of the method's parameters")
    ->type_name("NAME=VALUE")
    ->allow_extra_args(false);
}

void
AddMask(CLI::App & app, Arguments & arguments)
{
  JobOptions & job = arguments.job;
  const auto   setMask = [&job](const std::string & mask) { job.SetMask(mask); };
  app
    .add_option_function<std::string>(
      "--mask",
      setMask,
      job.maskMode == Masking::Mode::None
        ? "Find the tissue, take all pixels (default), or take those where FILE is not 0"
        : "Find the tissue (default), take all pixels, or take those where FILE is not 0")
    ->type_name("auto|none|FILE");
}

void
AddReadingOptions(CLI::App & app, Arguments & arguments)
{
  // The weights find the tissue too, so every command that reads an image takes them.
  if (app.get_option_no_throw("--weights") == nullptr)
  {
    AddSetting(app, arguments, arguments.job.settings.Option("weights"));
  }
  AddMask(app, arguments);
  JobOptions &  job = arguments.job;
  CLI::Option * frames = app.add_flag_callback(
    "--frames", [&job] { job.thirdAxis = FilterOptions::ThirdAxis::Frames; }, "The third axis is time");
  app
    .add_flag_callback(
      "--volume", [&job] { job.thirdAxis = FilterOptions::ThirdAxis::Volume; }, "The third axis is space")
    ->excludes(frames);
}

void
AddOverwrite(CLI::App & app, Arguments & arguments)
{
  app.add_flag("--overwrite", arguments.job.overwrite, "Replace outputs that exist; an input is never replaced");
}

void
AddJson(CLI::App & app, Arguments & arguments)
{
  app.add_flag("--json", arguments.json, "Print JSON");
}

void
AddThreads(CLI::App & app, Arguments & arguments)
{
  app.add_option("--threads", arguments.threads, "Default: one for each core")
    ->type_name("N")
    ->check(CLI::Range(1, 1024));
}

void
AddPath(CLI::App & app, const std::string & flag, fs::path & path, const std::string & help)
{
  app
    .add_option_function<std::string>(
      flag, [&path](const std::string & text) { path = text; }, help)
    ->type_name("FILE");
}

void
AddRegion(CLI::App & app, const std::string & flag, std::optional<Box> & region, const std::string & help)
{
  const auto set = [&region](const std::array<int, 4> & corners) {
    region = Box{ { corners[0], corners[1], 0 }, { corners[2], corners[3], 1 } };
  };
  app.add_option_function<std::array<int, 4>>(flag, set, help)->delimiter(',')->type_name("X0,Y0,X1,Y1");
}

Command
DescribeDespeckle(CLI::App & app, Arguments & arguments)
{
  JobOptions & job = arguments.job;
  app.description("Removes speckle from ultrasound pictures, clips, volumes and whole DICOM studies.");
  app.add_option("IN", arguments.input, "A DICOM, image or video file; a folder; or a DICOMDIR")->required();
  app.add_option("OUT", arguments.output, "A file for a file, and a folder for the rest")->required();
  AddSettings(app, arguments);
  AddReadingOptions(app, arguments);
  AddOverwrite(app, arguments);
  app.add_flag("--again", arguments.job.again, "Filter a file that is named alone even if it is despeckled already");
  AddJson(app, arguments);
  AddThreads(app, arguments);
  app
    .add_option("--stream-divisions", job.streamDivisions, "Filter a volume in this many slabs (default: by its size)")
    ->type_name("N")
    ->check(CLI::Range(1, 1000000));
  const auto setCompression = [&job](const std::string & name) { job.SetCompression(name); };
  app
    .add_option_function<std::string>(
      "--compress", setCompression, "Compress DICOM results: as their sources are, as lossy JPEG, or without loss")
    ->type_name("same|jpeg|rle|jpeg-ls");
  const auto setReview = [&arguments](const std::string & path) { arguments.reviewFile = path; };
  app.add_option_function<std::string>("--review", setReview, "Write a page that shows each result beside its source")
    ->type_name("PAGE.html");
  app.add_flag("--quiet", arguments.quiet, "Print errors only");
  app.set_version_flag("--version", std::string("despeckle ") + Release());
  app.footer("Other commands, each with its own --help:\n"
             "  despeckle inspect FILE      what was read, the scan area and the speckle model\n"
             "  despeckle live              between a scanner and 3D Slicer, over OpenIGTLink\n"
             "  despeckle methods           the methods and their parameters\n"
             "  despeckle simulate OUT      a phantom picture, clip or DICOM study, with its truth\n"
             "  despeckle score RESULT      measures of smoothness, sharpness and fidelity\n"
             "  despeckle fit-niqe FILE...  a model of your own good pictures, for score\n"
             "  despeckle compare IN PAGE   every method side by side, in HTML and CSV\n\n"
             "Exit status: 0 done, 1 some input failed, 2 wrong call.");
  return DespeckleCommand;
}

Command
DescribeLive(CLI::App & app, Arguments & arguments)
{
  link::Addresses & addresses = arguments.addresses;
  app.description("Despeckles the images of an OpenIGTLink server, such as PLUS, for viewers such as 3D Slicer.");
  app.add_option("--from", addresses.source, "The server, such as localhost:18944")->type_name("HOST:PORT")->required();
  app.add_option("--port", addresses.port, "For viewers; 0 takes any that is free")
    ->type_name("N")
    ->capture_default_str();
  app.add_option("--listen", addresses.listen, "Another address lets other computers see the scan, with no password")
    ->type_name("ADDRESS")
    ->capture_default_str();
  arguments.job.settings.look = Look::Natural;
  AddSettings(app, arguments);
  AddMask(app, arguments);
  AddThreads(app, arguments);
  app.add_flag("--quiet", arguments.quiet, "Print errors only");
  app.footer("It runs until Ctrl+C.");
  return LiveCommand;
}

Command
DescribeInspect(CLI::App & app, Arguments & arguments)
{
  app.description("Prints what was read of a file, its scan area, its speckle model and its exam.");
  app.add_option("FILE", arguments.input, "A DICOM or image file")->required();
  app.add_option("--save-model", arguments.savedModelFile, "Save the speckle model, for --model")->type_name("FILE");
  app.add_option("--overlay", arguments.overlayFile, "Write a picture with the tissue in green")->type_name("FILE");
  AddReadingOptions(app, arguments);
  AddOverwrite(app, arguments);
  AddJson(app, arguments);
  return InspectCommand;
}

Command
DescribeMethods(CLI::App & app, Arguments & arguments)
{
  app.description("Lists the methods and their parameters.");
  AddJson(app, arguments);
  return MethodsCommand;
}

Command
DescribeSimulate(CLI::App & app, Arguments & arguments)
{
  SimulationOptions & options = arguments.simulation;
  app.description("Simulates a phantom scan, and writes it with its speckle-free truth.");
  app.add_option("OUT", arguments.output, "An image or .dcm file; any other name is a folder for a DICOM study")
    ->required();
  app.add_option("--width", options.width, "In pixels")->capture_default_str()->check(CLI::Range(32, 8192));
  app.add_option("--height", options.height, "In pixels")->capture_default_str()->check(CLI::Range(32, 8192));
  app.add_option("--frames", options.frames, "Make a clip")->check(CLI::Range(1U, dicom::MostFrames));
  app.add_option("--seed", options.seed, "Another seed gives other speckle")->capture_default_str();
  app.add_flag("--linear", options.linearProbe, "A linear probe, in place of a sector");
  app.add_flag("--colour", options.colour, "RGB, with colour flow");
  app.add_flag("--bare", options.bare, "No text, calipers, trace or flow");
  app.add_flag("--overwrite", options.overwrite, "Replace files that exist");
  return SimulateCommand;
}

Command
DescribeScore(CLI::App & app, Arguments & arguments)
{
  app.description("Measures how smooth and how sharp a picture is, and how close to its truth.");
  app.add_option("RESULT", arguments.input, "A DICOM or image file")->required();
  AddPath(app, "--reference", arguments.scoreFiles.reference, "The truth");
  AddPath(app, "--input", arguments.scoreFiles.input, "What was filtered");
  AddRegion(app, "--background", arguments.score.background, "Plain tissue (default: the most homogeneous blocks)");
  AddRegion(app, "--target", arguments.score.target, "A lesion, for its contrast with the background");
  app.add_option("--peak", arguments.score.peak, "The range of the levels (default: 255, 65535, or the reference's)")
    ->type_name("LEVEL");
  AddPath(app, "--niqe-model", arguments.scoreFiles.niqeModel, "From `despeckle fit-niqe`");
  arguments.job.maskMode = Masking::Mode::None;
  AddReadingOptions(app, arguments);
  AddJson(app, arguments);
  return ScoreCommand;
}

Command
DescribeFitNiqe(CLI::App & app, Arguments & arguments)
{
  app.description("Fits a model for NIQE to pictures that you hold to be good.");
  app.add_option("PICTURE", arguments.pictures, "DICOM or image files")->required();
  app.add_option("--save-model", arguments.output, "For `despeckle score --niqe-model`")->type_name("FILE")->required();
  AddReadingOptions(app, arguments);
  AddOverwrite(app, arguments);
  return FitNiqeCommand;
}

Command
DescribeCompare(CLI::App & app, Arguments & arguments)
{
  app.description("Runs the methods on one frame, and writes a page that sets them side by side, and a CSV file.");
  app.add_option("IN", arguments.input, "A DICOM or image file")->required();
  app.add_option("REPORT", arguments.output, "A name that ends in .html")->required();
  app.add_option("--methods", arguments.trials.methods, "Default: all that smooth")
    ->delimiter(',')
    ->type_name("M,M")
    ->allow_extra_args(false);
  AddPath(app, "--reference", arguments.trials.reference, "The truth, for the measures that need one");
  app.add_option("--frame", arguments.trials.frame, "Counted from 0 (default: the middle one)")->type_name("N");
  AddSetting(app, arguments, arguments.job.settings.Option("look"));
  AddSetting(app, arguments, arguments.job.settings.Option("exam"));
  AddReadingOptions(app, arguments);
  AddOverwrite(app, arguments);
  AddThreads(app, arguments);
  return CompareCommand;
}

/** Returns false once it has printed the help or the version. */
bool
Parse(CLI::App & app, int count, const char * const * words)
{
  for (CLI::Option * option : app.get_options())
  {
    const std::string type = option->get_type_name();
    if (option->get_expected_min() > 0 && type.find("FILE") == std::string::npos && !option->get_positional())
    {
      option->check(RefuseEmpty);
    }
  }
  try
  {
    app.parse(count, words);
  }
  catch (const CLI::Success & request)
  {
    app.exit(request);
    return false;
  }
  catch (const CLI::ParseError & error)
  {
    throw std::invalid_argument(std::string(error.what()) + "; see " + app.get_name() + " --help");
  }
  return true;
}
} // namespace

Command
ParseArguments(int count, const char * const * words, Arguments & arguments)
{
  // The main command has no name, so the first word decides. A file called "inspect" is "./inspect".
  const std::map<std::string, Command (*)(CLI::App &, Arguments &)> named{
    { "inspect", DescribeInspect }, { "methods", DescribeMethods },  { "simulate", DescribeSimulate },
    { "score", DescribeScore },     { "fit-niqe", DescribeFitNiqe }, { "compare", DescribeCompare },
    { "live", DescribeLive }
  };
  const auto    found = count > 1 ? named.find(words[1]) : named.end();
  const int     skipped = found == named.end() ? 0 : 1;
  CLI::App      app("", skipped == 0 ? "despeckle" : "despeckle " + found->first);
  const Command command = (skipped == 0 ? DescribeDespeckle : found->second)(app, arguments);
  if (!Parse(app, count - skipped, words + skipped))
  {
    return nullptr;
  }
  for (const auto & [option, path] : arguments.optionFiles)
  {
    arguments.job.LoadFile(option, path, ReadOptionFile(path));
  }
  return command;
}

bool
ParseClusterArguments(int count, const char * const * words, Arguments & arguments)
{
  CLI::App app("", "python -m despeckle.cluster");
  DescribeDespeckle(app, arguments);
  app.description("Despeckles an archive on a Dask cluster whose workers share its file system.");
  app.footer("");
  app.get_option("IN")->description("A folder or a DICOMDIR");
  app.get_option("OUT")->description("A folder");
  arguments.threads = 1;
  app.get_option("--threads")->description("For each file (default 1)");
  app.add_option("--scheduler", arguments.scheduler, "Default: a local cluster on loopback")->type_name("ADDRESS");
  app.add_option("--workers", arguments.workers, "Of the local cluster (default: one for each core)")
    ->type_name("N")
    ->check(CLI::Range(1, 1024));
  return Parse(app, count, words);
}
} // namespace despeckle
