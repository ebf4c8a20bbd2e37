#include "despeckleCommands.h"
#include "despeckleUid.h"

#include <CLI/CLI.hpp>

namespace despeckle
{
namespace
{
ExitStatus
SimulateCommand(const Arguments & arguments, Terminal & terminal)
{
  for (const fs::path & path : WriteSimulation(arguments.output, arguments.simulation))
    terminal.Print(path.string());
  return Success;
}

void
AddReadingOptions(CLI::App & app, Arguments & arguments)
{
  JobOptions & job = arguments.job;
  const auto   setMask = [&job](const std::string & mask) {
    job.maskMode =
      mask == "auto" ? Masking::Mode::Automatic : (mask == "none" ? Masking::Mode::None : Masking::Mode::Given);
    job.maskFile = job.maskMode == Masking::Mode::Given ? mask : "";
  };
  app
    .add_option_function<std::string>(
      "--mask", setMask, "Find the tissue (default), take all pixels, or take those where FILE is not 0")
    ->type_name("auto|none|FILE");
  CLI::Option * frames = app.add_flag_callback(
    "--frames", [&job] { job.thirdAxis = JobOptions::ThirdAxis::Frames; }, "The third axis is time");
  app
    .add_flag_callback(
      "--volume", [&job] { job.thirdAxis = JobOptions::ThirdAxis::Volume; }, "The third axis is space")
    ->excludes(frames);
  app.add_flag("--overwrite", job.overwrite, "Replace outputs that exist; an input is never replaced");
  app.add_flag("--json", arguments.json, "Print JSON");
}

Command
DescribeDespeckle(CLI::App & app, Arguments & arguments)
{
  JobOptions & job = arguments.job;
  app.description("Removes speckle from ultrasound pictures, clips, volumes and whole DICOM studies.");
  app
    .add_option(
      "IN", arguments.input, "A DICOM, PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file; a folder; or a DICOMDIR")
    ->required();
  app.add_option("OUT", arguments.output, "A file for a file, and a folder for the rest")->required();
  app.add_option("--method", job.settings.method, "One of those that `despeckle methods` lists (default auto)")
    ->type_name("M");
  app
    .add_option("--strength",
                job.settings.strength,
                "0 returns the input, 1 (default) is the measured optimum, up to 2 smooths more")
    ->type_name("S");
  const auto setParameters = [&job](const std::vector<std::string> & pairs) {
    for (const std::string & pair : pairs)
    {
      const std::size_t equals = pair.find('=');
      if (equals == std::string::npos)
        throw std::invalid_argument("--set takes NAME=VALUE, not \"" + pair + "\"");
      job.settings.parameters[pair.substr(0, equals)] = pair.substr(equals + 1);
    }
  };
  app.add_option_function<std::vector<std::string>>("--set", setParameters, "Set one of the method's parameters")
    ->type_name("NAME=VALUE")
    ->allow_extra_args(false);
  app.add_flag("--as-published", job.settings.asPublished, "Follow the method's paper, which assumes white noise");
  app.add_option("--model", arguments.modelFile, "Use a saved speckle model in place of measuring one")
    ->type_name("FILE");
  AddReadingOptions(app, arguments);
  app.add_option("--threads", arguments.threads, "Default: one for each core")
    ->type_name("N")
    ->check(CLI::Range(1, 1024));
  app
    .add_option("--stream-divisions", job.streamDivisions, "Filter a volume in this many slabs (default: by its size)")
    ->type_name("N")
    ->check(CLI::Range(1, 1000000));
  const auto setCompression = [&job](const std::string & name) {
    job.compression = name == "rle" ? dicom::Compression::Rle : dicom::Compression::JpegLs;
  };
  app.add_option_function<std::string>("--compress", setCompression, "Compress DICOM results, without loss")
    ->check(CLI::IsMember({ "rle", "jpeg-ls" }));
  app.add_flag("--quiet", arguments.quiet, "Print errors only");
  app.set_version_flag("--version", std::string("despeckle ") + Release());
  app.footer("Other commands, each with its own --help:\n"
             "  despeckle inspect FILE      what was read, the scan area and the speckle model\n"
             "  despeckle methods           the methods and their parameters\n"
             "  despeckle simulate OUT      a phantom picture, clip or DICOM study, with its truth\n\n"
             "Exit status: 0 done, 1 some input failed, 2 wrong call.");
  return DespeckleCommand;
}

Command
DescribeInspect(CLI::App & app, Arguments & arguments)
{
  app.description("Prints what was read of a file, its scan area and its speckle model.");
  app.add_option("FILE", arguments.input, "A DICOM or image file")->required();
  app.add_option("--save-model", arguments.modelFile, "Save the speckle model, for --model")->type_name("FILE");
  app.add_option("--overlay", arguments.overlayFile, "Write a picture with the tissue in green")->type_name("FILE");
  AddReadingOptions(app, arguments);
  return InspectCommand;
}

Command
DescribeMethods(CLI::App & app, Arguments & arguments)
{
  app.description("Lists the methods and their parameters.");
  app.add_flag("--json", arguments.json, "Print JSON");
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
} // namespace

Command
ParseArguments(int count, const char * const * words, Arguments & arguments)
{
  // The main command has no name, so the first word decides. A file called "inspect" is "./inspect".
  const std::map<std::string, Command (*)(CLI::App &, Arguments &)> named{ { "inspect", DescribeInspect },
                                                                           { "methods", DescribeMethods },
                                                                           { "simulate", DescribeSimulate } };
  const auto    found = count > 1 ? named.find(words[1]) : named.end();
  const int     skipped = found == named.end() ? 0 : 1;
  CLI::App      app("", skipped == 0 ? "despeckle" : "despeckle " + found->first);
  const Command command = (skipped == 0 ? DescribeDespeckle : found->second)(app, arguments);
  try
  {
    app.parse(count - skipped, words + skipped);
  }
  catch (const CLI::Success & request)
  {
    app.exit(request);
    return nullptr;
  }
  catch (const CLI::ParseError & error)
  {
    throw std::invalid_argument(std::string(error.what()) + "; see " + app.get_name() + " --help");
  }
  return command;
}
} // namespace despeckle
