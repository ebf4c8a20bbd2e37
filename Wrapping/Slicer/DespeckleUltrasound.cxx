// A command-line module of 3D Slicer. Slicer logs all of standard error as errors, so success leaves it empty.
#include "DespeckleUltrasoundCall.h"
#include "DespeckleUltrasoundLive.h"
#include "DespeckleUltrasoundXml.h"
#include "despeckleEscape.h"
#include "despeckleImageReader.h"
#include "despeckleImageWriter.h"

#include <csignal>
#include <iostream>
#include <mutex>
#include <regex>
#include <sstream>

namespace
{
using namespace despeckle;
using slicer::Call;

/** Slicer would leave another node empty, and say nothing. It names a file by a process number and the node's class. */
void
RequireFittingNode(const Layout & layout, const fs::path & output)
{
  const auto isFor = [name = output.filename().string()](const std::string & classes) {
    return std::regex_match(name, std::regex("[A-J]+_vtkMRML(" + classes + R"()Node[A-J]*\.nrrd)"));
  };
  // Slicer does not wrap the line, so what to do comes first.
  if (layout.channels > 1 && isFor("ScalarVolume|LabelMapVolume|Segmentation"))
  {
    throw std::invalid_argument("Choose \"Create new VectorVolume\" as the output, since the input is in colour; or "
                                "use the module Despeckle, which makes the output itself.");
  }
  if (layout.channels == 1 && isFor("VectorVolume"))
  {
    throw std::invalid_argument("Choose \"Create new Volume\" as the output, since the input is grey.");
  }
}

/** Slicer loads a file of PLUS's as a volume, and hands that over without the header that says what it is. */
Source
WithHeaderOf(const fs::path & original, Source stored, FilterOptions & options)
try
{
  const Source file = OpenImage(original, *options.ledger);
  if (file.layout.IsVolume() || file.layout.StackSize() != stored.layout.size)
  {
    return stored;
  }
  if (options.thirdAxis == FilterOptions::ThirdAxis::Automatic && stored.layout.IsVolume())
  {
    options.thirdAxis = FilterOptions::ThirdAxis::Frames;
  }
  stored.hints.signal = file.layout.type == stored.layout.type ? file.hints.signal : stored.hints.signal;
  if (options.maskMode == Masking::Mode::Given &&
      BModeSize(stored.layout.size, stored.hints.signal) != stored.layout.size)
  {
    throw std::invalid_argument(
      "Make B-mode with the method envelope, and draw the mask on that, since the input is pairs of I and Q.");
  }
  return stored;
}
catch (const FileError &)
{
  // It has gone since, or is of a format that only Slicer reads.
  return stored;
}

/** What is filtered for one frame of the file. The third axis may have changed what a frame is. */
Part
PartOfFrame(Coordinate frame, const Layout & stored, const Layout & filtered)
{
  const Coordinate first = frame * stored.size[2];
  const Coordinate depth = filtered.size[2];
  Part             part{ filtered.Whole().box, first / depth, (first + stored.size[2] - 1) / depth + 1 };
  part.box.lower[2] = first % depth;
  part.box.upper[2] = first % depth + std::min(depth, stored.size[2]);
  return part;
}

/** For a file of other axes than the source's, of which only the place still holds. */
Source
PlaceOf(const Source & source, const Layout & layout)
{
  return { layout, {}, {}, source.geometry };
}

Progress
PrintedProgress()
{
  return [mutex = std::make_shared<std::mutex>(), done = std::make_shared<double>()](double share) {
    const std::lock_guard lock(*mutex);
    const int             before = static_cast<int>(100 * *done);
    *done = std::min(*done + share, 1.0);
    if (static_cast<int>(100 * *done) > before)
    {
      std::cout << "<filter-progress>" << *done << "</filter-progress>" << std::endl;
    }
  };
}

void
WriteTissueOf(const Plan & plan, const Part & part, ImageWriter & writer, const Workers & workers)
{
  Frame                room;
  FilterChain::Scratch scratch;
  const PixelBuffer    tissue(part.box);
  for (Coordinate time = part.first; time < part.end; ++time)
  {
    const Frame & frame = plan.Reader().Read(time, plan.Needed(Part{ part.box }).box, room, workers);
    plan.Filter(frame, part.box, { {}, tissue.Span() }, scratch, workers);
    writer.Write(tissue.Span());
  }
}

std::string
ReturnParameters(const Plan & plan)
{
  const Source &   source = plan.Reader().GetSource();
  const Geometry & geometry = source.geometry;
  const Method &   method = plan.GetMethod();
  // Some published modes, and strength 0, measure nothing.
  const auto known = method.readsRadioFrequency ? SpeckleModel() : plan.LargestView().chain.Model();
  Settings   measuring;
  measuring.weights = plan.GetSettings().value().weights;
  const SpeckleModel model =
    known ? *known : *Plan(source, plan.Reader().GetMasking(), measuring).LargestView().chain.Model();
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
  FilterOptions    options = call.GetOptions();
  const Settings & settings = options.settings;
  const fs::path   input = fs::u8path(call.Files()[0]);
  const fs::path   output = fs::u8path(call.Files()[1]);
  Ledger &         ledger = *options.ledger;
  Source           stored = OpenImage(input, ledger);
  stored = call.Has("loaded_from") ? WithHeaderOf(fs::u8path(call.Value("loaded_from")), stored, options) : stored;
  stored = Blaming(input, [&] { return AsBMode(stored, settings); });
  RequireFittingNode(stored.layout, output);
  const Source source = options.WithThirdAxis(stored);
  double       frame = -1;
  call.Read({ "frame", frame, { -1, static_cast<double>(stored.layout.frames - 1) }, "", "" });
  Layout layout = stored.layout;
  layout.frames = frame < 0 ? layout.frames : 1;
  const Part part = frame < 0 ? source.layout.Whole() : PartOfFrame(std::lround(frame), stored.layout, source.layout);

  Source result = layout.frames == stored.layout.frames ? stored : PlaceOf(stored, layout);
  result.metadata.mark =
    Recipe(options).MarkFor(std::nullopt, stored.hints.megahertz, stored.metadata.mark.IsFiltered());
  result.layout.type = ResultTypeOf(source.layout, settings);
  // Cancel kills the module.
  StagedOutput::RemoveAbandoned(FolderOf(output));
  ImageWriter                writer(output, result, { input }, ledger);
  std::optional<ImageWriter> tissue;
  if (call.Has("tissue"))
  {
    tissue.emplace(
      fs::u8path(call.Value("tissue")), PlaceOf(stored, { layout.size, layout.frames }), Sources{ input }, ledger);
  }
  const fs::path returned = fs::u8path(call.Value("returnparameterfile"));
  ledger.RequireReplaceable(returned);

  std::cout << "<filter-start>\n<filter-name>Despeckle</filter-name>\n<filter-comment>Removing "
               "speckle</filter-comment>\n</filter-start>"
            << std::endl;
  Threads    threads;
  const Plan plan =
    Blaming(input, [&] { return Plan(source, options.MaskingFor(stored), options.settings, threads.AsWorkers()); });
  FrameStream(plan).Run(writer.AsSink(), threads, PrintedProgress(), part);
  if (tissue)
  {
    WriteTissueOf(plan, part, *tissue, threads.AsWorkers());
  }
  // Slicer chooses the names, and uses them again.
  writer.Commit(true);
  if (tissue)
  {
    tissue->Commit(true);
  }
  std::cout << "<filter-progress>1</filter-progress>\n<filter-end>\n<filter-name>Despeckle</"
               "filter-name>\n<filter-time>0</filter-time>\n</filter-end>\n";
  for (const std::vector<std::string> & notes : { plan.Notes(), stored.metadata.notes, writer.Notes() })
  {
    for (const std::string & note : notes)
    {
      std::cout << "Note: " << Escaped(note) << '\n';
    }
  }
  if (!returned.empty())
  {
    WriteWhole(returned, ReturnParameters(plan), {}, ledger, true);
  }
}
} // namespace

int
main(int count, char ** words)
try
{
#ifdef SIGXFSZ
  // Past a limit on file size, a write then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
#endif
  const std::string usage =
    "usage: DespeckleUltrasound [--method M] [--look clean|natural] [--exam auto|lung|general] [--strength S] "
    "[--third_axis auto|volume|frames] "
    "[--mask LABELS] IN OUT; --xml describes every flag";
  const Call call({ words + 1, words + count });
  if (call.Has("xml") || call.Has("help"))
  {
    std::cout << (call.Has("xml") ? slicer::ModuleXml() : usage + "\n");
  }
  else if (call.Files().size() == 2)
  {
    call.Has("live") ? slicer::FollowFrames(call) : Despeckle(call);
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
