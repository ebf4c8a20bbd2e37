// Filters a grey array that nobody holds whole, a box at a time.
#include "Binding.h"
#include "despeckleTileLoader.h"

namespace despeckle::python
{
namespace
{
/** The first pixel and the one past the last, x first. */
using Bounds = std::pair<Index, Index>;

/** Pixels, and optionally their mask. */
using Piece = std::pair<py::array, OptionalArray>;

ImageView
ViewOf(const Piece & piece, const Box & box)
{
  const auto & [pixels, mask] = piece;
  const StackLayout layout = StackOf(pixels).layout;
  if (pixels.size() != box.Count() || (mask && StackOf(*mask).layout.size != layout.size))
  {
    throw std::invalid_argument("a chunk has another size than its array says");
  }
  return WithSampleType(
           layout.type,
           [&](auto zero) { return ImageView(static_cast<const decltype(zero) *>(piece.first.data()), box); })
    .WithMask(mask ? static_cast<const std::uint8_t *>(mask->data()) : nullptr, box);
}

class ChunkFilter
{
public:
  /** `fetch(lower, upper)` returns a piece. The survey is the one that a StackFilter makes of the whole. */
  ChunkFilter(const Index &        size,
              bool                 isVolume,
              bool                 mayHaveGaps,
              const py::object &   options,
              const py::function & fetch)
    : m_Image{ {}, size }
  {
    const Settings   settings = OptionsOf(options).settings;
    const Coordinate depth = isVolume ? size[2] : std::min(size[2], Survey::SampleFrames);
    Piece            piece;
    const auto       fetchView = [&](const Box & box) {
      const Box asked =
        box.Shifted(AlongAxis(isVolume ? 0 : Survey::SampleFrame(box.lower[2], depth, size[2]) - box.lower[2], 2));
      piece = fetch(py::tuple(py::cast(asked.lower)), py::tuple(py::cast(asked.upper))).cast<Piece>();
      return ViewOf(piece, box);
    };
    Survey         survey = settings.SurveyOf(Box::OfSize(size[0], size[1], depth), isVolume, mayHaveGaps, fetchView);
    const Method & method = settings.Resolve(survey);
    m_Algorithm = settings.strength > 0 ? settings.OptionsFor(method).prepare(survey) : nullptr;
    m_Share = BlendShare(settings.strength);
    model = TextOf(survey.KnownModel());
    margin = m_Algorithm ? TileLoader::InputMargin(m_Algorithm->Halo(), mayHaveGaps) : Index{};
  }

  py::array
  Filter(const Piece & piece, const Bounds & held, const Bounds & wanted) const
  {
    const Box region{ wanted.first, wanted.second };
    const Box box{ held.first, held.second };
    if (!box.Contains(region.Grown(margin).Intersection(m_Image)))
    {
      throw std::invalid_argument("a chunk lacks its margin");
    }
    const ImageView  input = ViewOf(piece, box);
    const SampleType type = SampleTypeOf(piece.first.dtype());
    py::array        result = NewArray({ { region.Size(0), region.Size(1), region.Size(2) }, type });
    const ResultView output = WithSampleType(type, [&](auto zero) {
      return ResultView::ForPixels<decltype(zero)>(static_cast<decltype(zero) *>(result.mutable_data()), region);
    });
    RunInterruptibly(
      [&](const Progress &) { Tiler().Run(m_Algorithm.get(), input, m_Image, region, m_Share, output); });
    return result;
  }

  py::object model;
  Index      margin{};

private:
  Box              m_Image;
  AlgorithmPointer m_Algorithm;
  float            m_Share{};
};
} // namespace

void
BindChunks(py::module_ & module)
{
  py::class_<ChunkFilter>(module, "ChunkFilter")
    .def(py::init<Index, bool, bool, py::object, py::function>())
    .def_readonly("model", &ChunkFilter::model)
    .def_readonly("margin", &ChunkFilter::margin)
    .def("filter", &ChunkFilter::Filter);
}
} // namespace despeckle::python
