#include "Binding.h"
#include "despeckleLiveStream.h"
#include "despeckleModelFile.h"
#include "despeckleScoreFiles.h"

#include <mutex>
#include <thread>

namespace despeckle::python
{
namespace
{
using Corners = std::array<Coordinate, 4>;

Box
BoxOf(const Corners & corners)
{
  return { { corners[0], corners[1], 0 }, { corners[2], corners[3], 1 } };
}

std::vector<Corners>
CornersOf(const std::vector<Box> & boxes)
{
  std::vector<Corners> corners(boxes.size());
  std::transform(boxes.begin(), boxes.end(), corners.begin(), [](const Box & box) {
    return Corners{ box.lower[0], box.lower[1], box.upper[0], box.upper[1] };
  });
  return corners;
}

/** What a file's header says beyond its pixels, in a form that Python can pickle. */
using HintFields =
  std::tuple<std::vector<Corners>, std::vector<Corners>, bool, double, int, std::optional<std::array<double, 2>>>;

HintFields
FieldsOf(const Hints & hints)
{
  return { CornersOf(hints.views),
           CornersOf(hints.excluded),
           hints.lossy,
           hints.megahertz,
           static_cast<int>(hints.shows),
           hints.padding ? std::optional(std::array{ hints.padding->lowest, hints.padding->highest }) : std::nullopt };
}

Hints
HintsOf(const HintFields & fields)
{
  const auto & [views, excluded, lossy, megahertz, shows, padding] = fields;
  Hints hints{ {}, {}, lossy, megahertz, false, static_cast<Hints::Shows>(shows) };
  std::transform(views.begin(), views.end(), std::back_inserter(hints.views), BoxOf);
  std::transform(excluded.begin(), excluded.end(), std::back_inserter(hints.excluded), BoxOf);
  if (padding)
  {
    hints.padding = Hints::Range{ (*padding)[0], (*padding)[1] };
  }
  return hints;
}

using Vector = std::array<double, 3>;
/** The dimensions, the spacing, the origin and the axes. */
using Place = std::tuple<unsigned, Vector, Vector, std::array<Vector, 3>>;

/** The pixels, and whether their slices are a volume. */
using Image = std::tuple<py::array, bool, std::optional<HintFields>, std::optional<Place>>;

/** The array must outlive the source. */
Source
SourceOf(const Image & image)
{
  const auto & [pixels, isVolume, hints, place] = image;
  Source source = despeckle::SourceOf(SpanOf(pixels));
  source.hints = HintsOf(hints.value_or(HintFields()));
  if (Geometry & geometry = source.geometry; place)
  {
    std::tie(geometry.dimensions, geometry.spacing, geometry.origin, geometry.axes) = *place;
    geometry.isPlaced = true;
  }
  source.format = "array";
  return isVolume ? source : Regrouped(source, 1);
}

Masking
MaskingOf(const std::optional<Image> & mask, const JobOptions & options, const Source & source)
{
  return mask ? MaskingBy(SourceOf(*mask), source) : options.MaskingFor(source);
}

py::array
Despeckle(const Image & image, const std::optional<Image> & mask, const py::object & given, unsigned threadCount)
{
  const JobOptions options = OptionsOf(given);
  const Source     source = SourceOf(image);
  const Layout &   layout = source.layout;
  const Masking    masking = MaskingOf(mask, options, source);
  py::array        result = NewArray(layout.StackSize(), ResultTypeOf(layout, options.settings), layout.channels);
  const Sink       sink = SinkOf({ SpanOf(result) }, layout.size[2]);
  // On this thread, since handing a frame to another costs a tenth of its time. It takes its share of the tiles, and
  // looks for Ctrl-C between them.
  using Clock = std::chrono::steady_clock;
  std::atomic<bool> interrupted{ false };
  const auto answerSignals = [&interrupted, caller = std::this_thread::get_id(), last = Clock::now()](double) mutable {
    if (!interrupted && std::this_thread::get_id() == caller && Clock::now() > last + std::chrono::milliseconds(50))
    {
      last = Clock::now();
      const py::gil_scoped_acquire held;
      interrupted = PyErr_CheckSignals() != 0;
    }
    if (interrupted)
    {
      throw Interrupted();
    }
  };
  try
  {
    const py::gil_scoped_release released;
    Threads                      threads(threadCount);
    const Plan                   plan(source, masking, options.settings, threads.AsWorkers());
    FrameStream(plan).Run(sink, threads, answerSignals);
  }
  catch (const Interrupted &)
  {
    throw py::error_already_set();
  }
  return result;
}

class Live
{
public:
  Live(const py::object & options, unsigned threadCount)
    : m_Options(OptionsOf(options))
    , m_Threads(threadCount)
  {}

  py::array
  Push(const Image & frame, const std::optional<Image> & mask)
  {
    const HostedPlan::Request request{ SourceOf(frame),
                                       mask ? std::optional(SourceOf(*mask)) : std::nullopt,
                                       { m_Options.maskMode },
                                       false,
                                       m_Options.settings };
    const Layout &            layout = request.image.layout;
    py::array                 result = NewArray(layout.size, ResultTypeOf(layout, m_Options.settings), layout.channels);
    const PixelSpan           pixels = SpanOf(result);
    {
      const py::gil_scoped_release released;
      const std::lock_guard        lock(m_Mutex);
      m_Stream.Push(request, pixels.box, { pixels }, m_Threads);
    }
    return result;
  }

private:
  JobOptions m_Options;
  Threads    m_Threads;
  LiveStream m_Stream;
  std::mutex m_Mutex;
};

py::object
Describe(const std::string & name, const Inspection & inspection)
{
  py::object report = ToPython(ToJson(name, inspection));
  report["model"] = TextOf(inspection.views[0].model);
  return report;
}

py::object
MeasureArray(const Image & image, const std::optional<Image> & mask, const py::object & given)
{
  const Source  source = SourceOf(image);
  const Masking masking = MaskingOf(mask, OptionsOf(given), source);
  Inspection    inspection;
  RunInterruptibly([&](const Progress &) { inspection = Inspect(source, masking); });
  return Describe("", inspection);
}

py::object
MeasureFile(const fs::path & path, const py::object & given)
{
  Inspection inspection;
  RunInterruptibly([&, options = OptionsOf(given)](const Progress &) { inspection = Inspect(path, options); });
  return Describe(path.string(), inspection);
}

py::tuple
Read(const fs::path & path)
{
  DicomPointer file;
  Source       source;
  Ledger       ledger;
  RunInterruptibly([&](const Progress &) { source = OpenSource(path, ledger, file); });
  if (source.layout.IsVolume() && source.layout.frames > 1)
  {
    throw FileError(
      path, "it holds " + std::to_string(source.layout.frames) + " volumes, and a Scan holds one; process() takes it");
  }
  py::array pixels = NewArray(source.layout.StackSize(), source.layout.type, source.layout.channels);
  RunInterruptibly([&, stack = SpanOf(pixels)](const Progress & progress) {
    const Source pictures = Regrouped(source, 1);
    const Box    picture = pictures.layout.Whole().box;
    PixelBuffer  room;
    for (Coordinate slice = 0; slice < pictures.layout.frames; ++slice)
    {
      CopyPixels(pictures.read(slice, picture, room), stack.Slice(slice), picture);
      progress(0);
    }
  });
  const Geometry & geometry = source.geometry;
  return py::make_tuple(
    pixels, KindOf(source.layout), geometry.spacing, geometry.origin, geometry.axes, FieldsOf(source.hints));
}

/** The images are the result, the reference, the input and the mask. */
py::object
ScoreArrays(const std::array<OptionalArray, 4> & images,
            bool                                 isVolume,
            double                               peak,
            const std::optional<Corners> &       background,
            const std::optional<Corners> &       target,
            const std::optional<fs::path> &      niqeModel)
{
  std::array<std::optional<Source>, 4> stacks;
  std::transform(images.begin(), images.end(), stacks.begin(), [](const OptionalArray & image) {
    return image ? std::optional(despeckle::SourceOf(SpanOf(*image))) : std::nullopt;
  });
  Scores scores;
  Ledger ledger;
  RunInterruptibly([&](const Progress &) {
    const auto grey = [&](std::size_t k) {
      return stacks[k] ? ToGrey(*stacks[k], 0, stacks[k]->layout.size[2]) : GreyImage();
    };
    const auto region = [](const std::optional<Corners> & corners) {
      return corners ? std::optional(BoxOf(*corners)) : std::nullopt;
    };
    scores = Score({ grey(0),
                     grey(1),
                     grey(2),
                     grey(3),
                     peak == 0 ? PeakOf(stacks[stacks[1] ? 1 : 0].value().layout) : peak,
                     isVolume,
                     region(background),
                     region(target),
                     niqeModel ? std::optional(LoadModel<NiqeModel>(*niqeModel, ledger)) : std::nullopt });
  });
  return ToPython(ToJson(scores));
}

py::array
TissueOf(const Image & image, const std::optional<Image> & given)
{
  const Source  source = SourceOf(image);
  const Masking masking = MaskingOf(given, {}, source);
  py::array     mask = NewArray(source.layout.StackSize());
  RunInterruptibly([&, stack = SpanOf(mask)](const Progress &) { FindTissue(source, masking, stack); });
  return mask;
}
} // namespace

void
BindArrays(py::module_ & module)
{
  module.def("despeckle", Despeckle).def("measure_array", MeasureArray).def("measure_file", MeasureFile);
  py::class_<Live>(module, "LiveStream").def(py::init<py::object, unsigned>()).def("push", &Live::Push);
  module.def("read", Read).def("score", ScoreArrays).def("find_tissue", TissueOf);
}
} // namespace despeckle::python
