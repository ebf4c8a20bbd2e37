// Filters a grey array that nobody holds whole, a box at a time.
#include "Binding.h"
#include "despeckleHostedPlan.h"

namespace despeckle::python
{
namespace
{
/** The first pixel and the one past the last, x first. */
using Bounds = std::pair<Index, Index>;

PixelSpan
SpanAt(const py::array & pixels, const Box & box)
{
  if (pixels.size() != box.Count())
  {
    throw std::invalid_argument("a chunk has another size than its array says");
  }
  return SpanOf(pixels).Moved(box.lower);
}

/** `fetch(lower, upper)` returns that box of the array. */
Source
SourceOf(const Index & size, SampleType type, const py::function & fetch)
{
  return { { size, 1, type }, [fetch, kept = py::array()](Coordinate, const Box & box, PixelBuffer &) mutable {
            kept = fetch(py::tuple(py::cast(box.lower)), py::tuple(py::cast(box.upper))).cast<py::array>();
            return SpanAt(kept, box);
          } };
}

class ChunkPlan
{
public:
  ChunkPlan(const Index &                       size,
            const py::dtype &                   type,
            bool                                isVolume,
            const py::object &                  options,
            const py::function &                fetch,
            const std::optional<py::function> & fetchMask)
    : m_Plan({ SourceOf(size, SampleTypeOf(type), fetch),
               fetchMask ? std::optional(SourceOf(size, SampleType::UInt8, *fetchMask)) : std::nullopt,
               { Masking::Mode::None },
               !isVolume,
               OptionsOf(options).settings },
             m_Threads)
  {}

  py::object
  Model() const
  {
    return TextOf(m_Plan.GetPlan().LargestView().treatment.Model());
  }

  Coordinate
  NeighbourCount() const
  {
    return m_Plan.GetPlan().NeighbourCount();
  }

  const char *
  ResultType() const
  {
    return NameOf(m_Plan.GetPlan().ResultType());
  }

  py::tuple
  Needed(const Bounds & wanted) const
  {
    const Box box = m_Plan.Needed({ { wanted.first, wanted.second } }).box;
    return py::make_tuple(py::tuple(py::cast(box.lower)), py::tuple(py::cast(box.upper)));
  }

  py::array
  Filter(const py::array & pixels, const OptionalArray & mask, const Bounds & wanted)
  {
    const Part part{ { wanted.first, wanted.second } };
    const Box  held = m_Plan.Needed(part).box;
    py::array  result =
      NewArray({ part.box.Size(0), part.box.Size(1), part.box.Size(2) }, m_Plan.GetPlan().ResultType());
    const Results   results{ SpanAt(result, part.box) };
    const PixelSpan image = SpanAt(pixels, held);
    const PixelSpan flags = mask ? SpanAt(*mask, held) : PixelSpan();
    RunInterruptibly([&](const Progress & progress) {
      m_Plan.Fill(
        part,
        [&](Coordinate) { return image; },
        [&](Coordinate) { return flags; },
        [&](Coordinate) { return results; },
        m_Threads,
        progress);
    });
    return result;
  }

private:
  /** Dask spreads the work. */
  Threads    m_Threads{ 1 };
  HostedPlan m_Plan;
};

TissueFinder
FinderOf(const PixelSpan & samples)
{
  std::vector<PixelSpan> greys(samples.box.Size(2));
  std::generate(greys.begin(), greys.end(), [&, z = Coordinate{}]() mutable { return samples.Slice(z++); });
  return { greys, BitImage(samples.box), {} };
}

std::vector<Bounds>
ViewsOf(const py::array & samples)
{
  std::vector<Box> views;
  RunInterruptibly([&, known = SpanOf(samples)](const Progress &) { views = FinderOf(known).Views(); });
  std::vector<Bounds> bounds(views.size());
  std::transform(
    views.begin(), views.end(), bounds.begin(), [](const Box & view) { return Bounds(view.lower, view.upper); });
  return bounds;
}

/** The tissue of some frames of a clip, by the samples that the whole clip would be judged by. */
py::array
TissueOfFrames(const py::array & frames, const py::array & samples)
{
  const PixelSpan own = SpanOf(frames);
  const PixelSpan known = SpanOf(samples);
  py::array       mask = NewArray(own.box.upper);
  RunInterruptibly([&, flags = SpanOf(mask)](const Progress & progress) {
    const TissueFinder finder = FinderOf(known);
    for (Coordinate z = 0; z < own.box.Size(2); ++z)
    {
      finder.Find(own.Slice(z), BitImage(own.box)).ToBytes(flags.Slice(z).first);
      progress(0);
    }
  });
  return mask;
}
} // namespace

void
BindChunks(py::module_ & module)
{
  py::class_<ChunkPlan>(module, "ChunkPlan")
    .def(py::init<Index, py::dtype, bool, py::object, py::function, std::optional<py::function>>())
    .def_property_readonly("model", &ChunkPlan::Model)
    .def_property_readonly("neighbours", &ChunkPlan::NeighbourCount)
    .def_property_readonly("result_type", &ChunkPlan::ResultType)
    .def("needed", &ChunkPlan::Needed)
    .def("filter", &ChunkPlan::Filter);
  module.def("sample_frames", SpreadSamples).def("views_of", ViewsOf).def("tissue_of_frames", TissueOfFrames);
  module.def("finds_tissue", [](const py::object & options) { return FindsTissue(OptionsOf(options).settings); });
}
} // namespace despeckle::python
