#include "Binding.h"
#include "despeckleModelFile.h"
#include "despeckleScoreFiles.h"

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
using Hints = std::tuple<std::vector<Corners>, std::vector<Corners>, bool, double>;

Stack
HintedStack(const py::array & pixels, bool isVolume, const std::optional<Hints> & hints)
{
  Stack stack = StackOf(pixels, isVolume);
  const auto [views, excluded, lossy, megahertz] = hints.value_or(Hints());
  std::transform(views.begin(), views.end(), std::back_inserter(stack.views), BoxOf);
  std::transform(excluded.begin(), excluded.end(), std::back_inserter(stack.excluded), BoxOf);
  stack.lossy = lossy;
  stack.megahertz = megahertz;
  return stack;
}

Masking
MaskingOf(const OptionalArray & mask, const JobOptions & options, const Stack & stack)
{
  return mask ? Masking{ Masking::Mode::Given, StackOf(*mask).read } : options.MaskingFor(stack.layout);
}

py::array
Despeckle(const py::array &            pixels,
          bool                         isVolume,
          const std::optional<Hints> & hints,
          const OptionalArray &        mask,
          const py::object &           given,
          unsigned                     threadCount)
{
  const JobOptions options = OptionsOf(given);
  const Stack      stack = HintedStack(pixels, isVolume, hints);
  const Masking    masking = MaskingOf(mask, options, stack);
  py::array        result = NewArray(stack.layout);
  const SliceSink  sink = SinkOf(result.mutable_data(), stack.layout.SliceBytes());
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
    RunStack(StackFilter(stack, masking, options.settings, threads.AsWorkers()), sink, threads, 0, answerSignals);
  }
  catch (const Interrupted &)
  {
    throw py::error_already_set();
  }
  return result;
}

py::object
Describe(const std::string & name, const Inspection & inspection)
{
  py::object report = ToPython(ToJson(name, inspection));
  report["model"] = TextOf(inspection.views[0].model);
  return report;
}

py::object
MeasureArray(const py::array &            pixels,
             bool                         isVolume,
             const std::optional<Hints> & hints,
             const OptionalArray &        mask,
             const py::object &           given)
{
  const Source  source{ HintedStack(pixels, isVolume, hints), {}, "array", {} };
  const Masking masking = MaskingOf(mask, OptionsOf(given), source.stack);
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
  const Stack & stack = source.stack;
  py::array     pixels = NewArray(stack.layout);
  RunInterruptibly([&, slices = static_cast<char *>(pixels.mutable_data())](const Progress & progress) {
    for (Coordinate slice = 0; slice < stack.layout.size[2]; ++slice)
    {
      stack.read(slice, slice + 1, slices + slice * stack.layout.SliceBytes());
      progress(0);
    }
  });
  const Geometry & geometry = source.geometry;
  return py::make_tuple(pixels,
                        KindOf(stack),
                        geometry.spacing,
                        geometry.origin,
                        geometry.axes,
                        Hints(CornersOf(stack.views), CornersOf(stack.excluded), stack.lossy, stack.megahertz));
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
  std::array<std::optional<Stack>, 4> stacks;
  std::transform(images.begin(), images.end(), stacks.begin(), [](const OptionalArray & image) {
    return image ? std::optional(StackOf(*image)) : std::nullopt;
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
                     peak == 0 ? PeakOf(stacks[stacks[1] ? 1 : 0].value().layout.type) : peak,
                     isVolume,
                     region(background),
                     region(target),
                     niqeModel ? std::optional(LoadModel<NiqeModel>(*niqeModel, ledger)) : std::nullopt });
  });
  return ToPython(ToJson(scores));
}

py::array
FindTissue(const py::array & pixels, bool isVolume, const std::optional<Hints> & hints)
{
  const Stack stack = HintedStack(pixels, isVolume, hints);
  Slab        slab;
  RunInterruptibly([&](const Progress &) { SlabReader(stack, {}).Read(0, stack.layout.size[2], slab); });
  py::array mask = NewArray({ stack.layout.size });
  std::copy(slab.mask.begin(), slab.mask.end(), static_cast<std::uint8_t *>(mask.mutable_data()));
  return mask;
}
} // namespace

void
BindArrays(py::module_ & module)
{
  module.def("despeckle", Despeckle).def("measure_array", MeasureArray).def("measure_file", MeasureFile);
  module.def("read", Read).def("score", ScoreArrays).def("find_tissue", FindTissue);
}
} // namespace despeckle::python
