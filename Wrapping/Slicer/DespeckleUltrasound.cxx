// A command-line module of 3D Slicer. Slicer logs all of standard error as errors, so success leaves it empty.
#include "DespeckleUltrasoundXml.h"
#include "despeckleEscape.h"
#include "despeckleFrameStream.h"
#include "despeckleImageReader.h"
#include "despeckleImageWriter.h"

#include <iostream>
#include <mutex>
#include <set>
#include <sstream>

namespace
{
using namespace despeckle;

struct Call
{
  std::map<std::string, std::string> flags;
  std::vector<std::string>           files;

  bool
  Has(const std::string & flag) const
  {
    return flags.count(flag) > 0;
  }
};

Call
Parse(const std::vector<std::string> & words)
{
  const std::set<std::string> switches{ "as_published", "all_pixels", "xml", "help" };
  std::set<std::string>       valued{
    "method", "look", "strength", "neighbours", "third_axis", "mask", "returnparameterfile", "processinformationaddress"
  };
  for (const Method & method : Methods())
  {
    for (const Parameter & parameter : method.newOptions().parameters)
    {
      valued.insert(slicer::FlagOf(method, parameter));
    }
  }
  Call call;
  for (std::size_t k = 0; k < words.size(); ++k)
  {
    const std::string flag = words[k].rfind("--", 0) == 0 ? words[k].substr(2) : "";
    if (flag.empty())
    {
      call.files.push_back(words[k]);
    }
    else if (switches.count(flag) > 0)
    {
      call.flags[flag];
    }
    else if (valued.count(flag) > 0 && k + 1 < words.size())
    {
      call.flags[flag] = words[++k];
    }
    else
    {
      throw std::invalid_argument(words[k] +
                                  (valued.count(flag) > 0 ? " needs a value" : " is not a flag of this module"));
    }
  }
  return call;
}

void
Read(const Call & call, const Parameter & parameter)
{
  if (call.Has(parameter.GetName()))
  {
    parameter.SetValue(call.flags.at(parameter.GetName()));
  }
}

Settings
SettingsOf(const Call & call)
{
  Settings settings;
  settings.method = call.Has("method") ? call.flags.at("method") : settings.method;
  Read(call, { "strength", settings.strength, { 0, 2 }, "", "" });
  Read(call, LookParameter(settings.look));
  double neighbours = -1;
  Read(call, { "neighbours", neighbours, { -1, Settings::MostNeighbours }, "", "" });
  settings.neighbours = neighbours < 0 ? std::nullopt : std::optional(std::lround(neighbours));
  settings.asPublished = call.Has("as_published");
  const Method & method = FindMethod(settings.method);
  for (const Parameter & parameter : method.newOptions().parameters)
  {
    if (const std::string flag = slicer::FlagOf(method, parameter); call.Has(flag))
    {
      settings.parameters[parameter.GetName()] = call.flags.at(flag);
    }
  }
  settings.Verify();
  return settings;
}

std::string
ReturnParameters(const Plan & plan)
{
  const Source &   source = plan.Reader().GetSource();
  const Geometry & geometry = source.geometry;
  const Method &   method = plan.GetMethod();
  // Some published modes, and strength 0, measure nothing.
  const auto         known = method.readsRadioFrequency ? SpeckleModel() : plan.LargestView().treatment.Model();
  const SpeckleModel model =
    known ? *known : *Plan(source, plan.Reader().GetMasking(), Settings()).LargestView().treatment.Model();
  const double       width = model.GetGrain(0) * geometry.spacing[0];
  const double       height = model.GetGrain(1) * geometry.spacing[1];
  std::ostringstream stream;
  stream << "speckle_size = " << std::sqrt(width * height) << "\nspeckle_width = " << width
         << "\nspeckle_height = " << height << "\nmethod_used = " << method.name << '\n';
  return stream.str();
}

void
Despeckle(const Call & call)
{
  const Settings settings = SettingsOf(call);
  const fs::path input = fs::u8path(call.files[0]);
  const fs::path output = fs::u8path(call.files[1]);
  Ledger         ledger;
  const Source   stored = OpenImage(input, ledger);
  std::string    thirdAxis = stored.layout.IsVolume() ? "volume" : "frames";
  Read(call, { "third_axis", thirdAxis, { "volume", "frames" }, "" });
  const Coordinate depth = stored.layout.IsVolume() ? stored.layout.size[2] : stored.layout.frames;
  const Source     source = Regrouped(stored, thirdAxis == "volume" ? depth : 1);
  Masking          masking{ call.Has("all_pixels") ? Masking::Mode::None : Masking::Mode::Automatic };
  if (call.Has("mask"))
  {
    const fs::path mask = fs::u8path(call.flags.at("mask"));
    masking = Blaming(mask, [&] { return MaskingBy(OpenImage(mask, ledger), stored); });
  }
  Source result = stored;
  result.metadata.mark = { DESPECKLE_RELEASE,
                           "none",
                           settings.strength > 0 || stored.metadata.mark.IsFiltered(),
                           settings.Describe(settings.Resolve(), 0) + " look=" + NameOf(settings.look) };
  result.layout.type = ResultTypeOf(source.layout, settings);
  // Cancel kills the module.
  StagedOutput::RemoveAbandoned(FolderOf(output));
  ImageWriter    writer(output, result, ledger);
  const fs::path returned = call.Has("returnparameterfile") ? fs::u8path(call.flags.at("returnparameterfile")) : "";
  ledger.RequireReplaceable(returned);

  std::cout << "<filter-start>\n<filter-name>Despeckle</filter-name>\n<filter-comment>Removing "
               "speckle</filter-comment>\n</filter-start>"
            << std::endl;
  Threads    threads;
  const Plan plan = Blaming(input, [&] { return Plan(source, masking, settings, threads.AsWorkers()); });
  std::mutex mutex;
  double     done = 0;
  const auto advance = [&](double share) {
    const std::lock_guard lock(mutex);
    const int             before = static_cast<int>(100 * done);
    done = std::min(done + share, 1.0);
    if (static_cast<int>(100 * done) > before)
    {
      std::cout << "<filter-progress>" << done << "</filter-progress>" << std::endl;
    }
  };
  FrameStream(plan).Run(writer.AsSink(), threads, advance);
  // Slicer chooses the names, and uses them again.
  writer.Commit(true);
  std::cout << "<filter-progress>1</filter-progress>\n<filter-end>\n<filter-name>Despeckle</"
               "filter-name>\n<filter-time>0</filter-time>\n</filter-end>\n";
  for (const std::vector<std::string> & notes : { plan.Notes(), stored.metadata.notes, writer.Notes() })
  {
    for (const std::string & note : notes)
    {
      std::cout << "Note: " << note << '\n';
    }
  }
  if (!returned.empty())
  {
    WriteWhole(returned, ReturnParameters(plan), ledger, true);
  }
}
} // namespace

int
main(int count, char ** words)
try
{
  const std::string usage =
    "usage: DespeckleUltrasound [--method M] [--look clean|natural] [--strength S] [--third_axis volume|frames] "
    "[--mask LABELS] IN OUT; --xml describes every flag";
  const Call call = Parse({ words + 1, words + count });
  if (call.Has("xml") || call.Has("help"))
  {
    std::cout << (call.Has("xml") ? slicer::ModuleXml() : usage + "\n");
  }
  else if (call.files.size() == 2)
  {
    Despeckle(call);
  }
  else
  {
    throw std::invalid_argument(usage);
  }
  return EXIT_SUCCESS;
}
catch (const std::exception &)
{
  std::cerr << Escaped(CurrentCause()) << '\n';
  return EXIT_FAILURE;
}
