#include "Binding.h"
#include "despeckleBrightness.h"
#include "despeckleLiveStream.h"
#include "despeckleModelFile.h"
#include "despeckleStackSamples.h"

#include <mutex>
#include <thread>

namespace despeckle::python
{
namespace
{
Masking
MaskingOf(const std::optional<Image> & mask, const FilterOptions & options, const Source & source)
{
  return mask ? MaskingBy(SourceOf(*mask), source) : options.MaskingFor(source);
}

/** An array comes in the axes that the user named. If none were, a recording of a screen is a clip. */
Source
AsFiltered(const Source & source, const Masking & masking, const FilterOptions & options)
{
  const bool isOpen = options.thirdAxis == FilterOptions::ThirdAxis::Automatic;
  return isOpen && IsScreenRecording(source, masking) ? Regrouped(source, 1) : source;
}

/** The scans of a batch have one layout, and their results follow each other. Each has its own notes. The last
 * value says whether they were raw echoes. */
std::tuple<py::array, std::vector<Notes>, bool>
Despeckle(const std::vector<Image> &                batch,
          const std::vector<std::optional<Image>> & masks,
          const py::object &                        given,
          unsigned                                  threadCount)
{
  const FilterOptions  options = OptionsOf(given);
  std::vector<Source>  sources;
  std::vector<Masking> maskings;
  sources.reserve(batch.size());
  maskings.reserve(batch.size());
  for (std::size_t k = 0; k < batch.size(); ++k)
  {
    sources.push_back(AsBMode(SourceOf(batch[k]), options.settings));
    if (WasDetected(sources[k]) != WasDetected(sources[0]))
    {
      throw FileError("number " + std::to_string(k) + " of the batch",
                      "a batch is of raw echoes or of pictures, not of both");
    }
    maskings.push_back(MaskingOf(masks.at(k), options, sources[k]));
  }
  const Layout &   layout = sources.at(0).layout;
  const Coordinate slices = layout.StackSize()[2];
  py::array        result = NewArray({ layout.size[0], layout.size[1], slices * static_cast<Coordinate>(batch.size()) },
                              ResultTypeOf(layout, options.settings),
                              layout.channels);
  std::vector<Notes> notes(batch.size());
  const Sink         stacks = SinkOf({ SpanOf(result) }, slices);
  // On this thread, since handing a frame to another costs a tenth of its time. It takes its share of the tiles, and
  // looks for Ctrl-C between them.
  using Clock = std::chrono::steady_clock;
  std::atomic<bool> interrupted{ false };
  const Progress    answerSignals =
    [&interrupted, caller = std::this_thread::get_id(), last = Clock::now()](double) mutable {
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
    threads.ForEach(batch.size(), [&](std::size_t k, std::size_t) {
      const auto filter = [&] {
        const Plan plan(
          AsFiltered(sources[k], maskings[k], options), maskings[k], options.settings, threads.AsWorkers());
        notes[k] = plan.Notes();
        FrameStream(plan).Run(
          SinkOf(stacks.memory(static_cast<Coordinate>(k)), plan.GetLayout().size[2]), threads, answerSignals);
      };
      batch.size() > 1 ? Blaming("number " + std::to_string(k) + " of the batch", filter) : filter();
    });
  }
  catch (const Interrupted &)
  {
    throw py::error_already_set();
  }
  return { result, notes, WasDetected(sources[0]) };
}

class Live
{
public:
  Live(const py::object & options, unsigned threadCount)
    : m_Options(OptionsOf(options))
    , m_Threads(threadCount)
  {}

  std::tuple<py::array, Notes, bool>
  Push(const Image & frame, const std::optional<Image> & mask)
  {
    const HostedPlan::Request request{ SourceOf(frame),
                                       mask ? std::optional(SourceOf(*mask)) : std::nullopt,
                                       { m_Options.maskMode },
                                       false,
                                       m_Options.settings };
    const std::unique_lock    lock = Locked();
    py::array                 result;
    bool                      wasDetected{};
    const auto                resultFor = [&](const Source & picture) {
      const py::gil_scoped_acquire acquired;
      const Layout &               layout = picture.layout;
      wasDetected = WasDetected(picture);
      result = NewArray(layout.size, ResultTypeOf(layout, m_Options.settings), layout.channels);
      return SpanOf(result);
    };
    {
      const py::gil_scoped_release released;
      m_Stream.Push(request, resultFor, m_Threads);
    }
    return { result, m_Stream.Notes(), wasDetected };
  }

  std::optional<py::array>
  Tissue()
  {
    const std::unique_lock lock = Locked();
    const PixelSpan        tissue = m_Stream.Tissue();
    if (!tissue)
    {
      return std::nullopt;
    }
    py::array result = NewArray(tissue.box.upper);
    CopyPixels(tissue, SpanOf(result), tissue.box);
    return result;
  }

  void
  Reset()
  {
    const std::unique_lock lock = Locked();
    m_Stream.Reset();
  }

private:
  /** The thread that has the stream may need the interpreter before it is done. */
  std::unique_lock<std::mutex>
  Locked()
  {
    const py::gil_scoped_release released;
    return std::unique_lock(m_Mutex);
  }

  FilterOptions m_Options;
  Threads       m_Threads;
  LiveStream    m_Stream;
  std::mutex    m_Mutex;
};

py::object
MeasureArray(const Image & image, const std::optional<Image> & mask, const py::object & given)
{
  const FilterOptions options = OptionsOf(given);
  const Source        source = AsBMode(SourceOf(image), options.settings);
  const Masking       masking = MaskingOf(mask, options, source);
  Inspection          inspection;
  RunInterruptibly(
    [&](const Progress &) { inspection = Inspect(AsFiltered(source, masking, options), masking, options.settings); });
  return WithModel(ToJson("", inspection), inspection);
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
TissueOf(const Image & image, const std::optional<Image> & given, const py::object & chosen)
{
  const FilterOptions options = OptionsOf(chosen);
  const Source        source = AsBMode(SourceOf(image), options.settings);
  const Masking       masking = MaskingOf(given, options, source);
  py::array           mask = NewArray(source.layout.StackSize());
  RunInterruptibly(
    [&, stack = SpanOf(mask)](const Progress &) { FindTissue(AsFiltered(source, masking, options), masking, stack); });
  return mask;
}
} // namespace

void
BindArrays(py::module_ & module)
{
  module.def("despeckle", Despeckle).def("measure_array", MeasureArray);
  py::class_<Live>(module, "LiveStream")
    .def(py::init<py::object, unsigned>())
    .def("push", &Live::Push)
    .def("tissue", &Live::Tissue)
    .def("reset", &Live::Reset);
  module.def("score", ScoreArrays).def("find_tissue", TissueOf);
  module.def("hints_for", [](const std::string & imageType, bool isComplex) {
    Hints hints;
    hints.signal = isComplex ? Hints::Signal::Complex : SignalOf(imageType);
    return FieldsOf(hints);
  });
  module.def("b_mode_size", [](const std::optional<HintFields> & hints, Coordinate rows, Coordinate columns) {
    const Index size = BModeSize({ columns, rows, 1 }, HintsOf(hints.value_or(HintFields())).signal);
    return std::pair(size[1], size[0]);
  });
}
} // namespace despeckle::python
