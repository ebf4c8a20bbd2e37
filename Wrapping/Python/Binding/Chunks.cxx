// Filters an array that nobody holds whole, a part at a time.
#include "Binding.h"
#include "despeckleHostedPlan.h"

namespace despeckle::python
{
namespace
{
/** Of frames, slices, rows, columns and channels. */
using Shape = std::array<Coordinate, 5>;
using Span = std::pair<Coordinate, Coordinate>;
/** The first and the one past the last, of frames, slices, rows and columns. */
using Spans = std::tuple<Span, Span, Span, Span>;

Part
PartOf(const Spans & spans)
{
  const auto & [time, z, y, x] = spans;
  return { { { x.first, y.first, z.first }, { x.second, y.second, z.second } }, time.first, time.second };
}

Spans
SpansOf(const Part & part)
{
  const auto along = [&](unsigned axis) { return Span(part.box.lower[axis], part.box.upper[axis]); };
  return { { part.first, part.end }, along(2), along(1), along(0) };
}

/** Each frame of a part, whose slices the array holds one after another. */
HostedPlan::Held
FramesIn(const py::array & pixels, const Part & part)
{
  const PixelSpan stack = SpanOf(pixels);
  if (stack.box.upper != Index{ part.box.Size(0), part.box.Size(1), part.box.Size(2) * (part.end - part.first) })
  {
    throw std::invalid_argument("a chunk has another size than its array says");
  }
  return [=](Coordinate time) {
    return PixelSpan{
      stack.At(Index{ 0, 0, (time - part.first) * part.box.Size(2) }), part.box, stack.type, stack.channels
    };
  };
}

/** `fetch(which, spans)` returns a part of the pixels, 0, or of the mask, 1. */
Source
SourceOf(const Shape & shape, SampleType type, int which, const py::function & fetch, bool isComplex = false)
{
  const auto read = [=, kept = py::array()](Coordinate time, const Box & box, PixelBuffer &) mutable {
    const Part part{ box, time, time + 1 };
    kept = fetch(which, SpansOf(part)).cast<py::array>();
    return FramesIn(kept, part)(time);
  };
  Source source{ { { shape[3], shape[2], shape[1] }, shape[0], type, which == 0 ? shape[4] : 1 }, read };
  source.hints.signal = isComplex ? Hints::Signal::Complex : Hints::Signal::Unknown;
  return source;
}

class ChunkPlan
{
public:
  ChunkPlan(const Shape &        shape,
            const py::dtype &    type,
            bool                 isComplex,
            bool                 isMasked,
            const py::object &   given,
            const py::function & fetch)
    : m_Options(OptionsOf(given))
    , m_Plan({ SourceOf(shape, SampleTypeOf(type), 0, fetch, isComplex),
               isMasked ? std::optional(SourceOf(shape, SampleType::UInt8, 1, fetch)) : std::nullopt,
               { m_Options.maskMode },
               false,
               m_Options.settings,
               m_Options.thirdAxis == FilterOptions::ThirdAxis::Automatic },
             m_Threads)
  {}

  /** None unless giving it would make this very plan. */
  py::object
  Model() const
  {
    const Plan & plan = m_Plan.GetPlan();
    const auto & model = plan.LargestView().chain.Model();
    const bool isAll = plan.Views().size() == 1 && model && (model->GetDimension() == 3) == plan.GetLayout().IsVolume();
    return TextOf(isAll ? model : std::nullopt);
  }

  const char *
  ExamName() const
  {
    return m_Plan.GetPlan().GetExam().Name();
  }

  const Notes &
  GetNotes() const
  {
    return m_Plan.GetPlan().Notes();
  }

  bool
  MakesBMode() const
  {
    return WasDetected(m_Plan.GetPlan().Reader().GetSource());
  }

  Coordinate
  NeighbourCount() const
  {
    return m_Plan.GetPlan().NeighbourCount();
  }

  bool
  NeedsWholeSlices() const
  {
    const Box whole = m_Plan.GetPlan().GetLayout().Whole().box;
    return m_Plan.Needed({ BoxAt({}) }).box.WithAxisOf(whole, 2).Contains(whole);
  }

  Spans
  Needed(const Spans & wanted) const
  {
    return SpansOf(m_Plan.Needed(PartOf(wanted)));
  }

  py::array
  Filter(const py::array & pixels, const OptionalArray & mask, const Spans & wanted)
  {
    const Plan & plan = m_Plan.GetPlan();
    const Part   part = PartOf(wanted);
    const Part   held = m_Plan.Needed(part);
    py::array    result = NewArray({ part.box.Size(0), part.box.Size(1), part.box.Size(2) * (part.end - part.first) },
                                plan.ResultType(),
                                plan.GetLayout().channels);
    const HostedPlan::Held results = FramesIn(result, part);
    const HostedPlan::Held image = FramesIn(pixels, held);
    const HostedPlan::Held flags = mask ? FramesIn(*mask, held) : nullptr;
    RunInterruptibly([&](const Progress & progress) {
      m_Plan.Fill(
        part, image, flags, [&](Coordinate time) { return Results{ results(time) }; }, m_Threads, progress);
    });
    return result;
  }

private:
  FilterOptions m_Options;
  /** Dask spreads the work. */
  Threads    m_Threads{ 1 };
  HostedPlan m_Plan;
};
} // namespace

void
BindChunks(py::module_ & module)
{
  py::class_<ChunkPlan>(module, "ChunkPlan")
    .def(py::init<Shape, py::dtype, bool, bool, py::object, py::function>())
    .def_property_readonly("model", &ChunkPlan::Model)
    .def_property_readonly("exam", &ChunkPlan::ExamName)
    .def_property_readonly("notes", &ChunkPlan::GetNotes)
    .def_property_readonly("makes_b_mode", &ChunkPlan::MakesBMode)
    .def_property_readonly("neighbours", &ChunkPlan::NeighbourCount)
    .def_property_readonly("needs_whole_slices", &ChunkPlan::NeedsWholeSlices)
    .def("needed", &ChunkPlan::Needed)
    .def("filter", &ChunkPlan::Filter);
  module.def("is_raw", [](const Image & image, const py::object & options) {
    return DetectorFor(SourceOf(image), OptionsOf(options).settings).has_value();
  });
}
} // namespace despeckle::python
