#include "despeckleSegmentation.h"

#include "despeckleBlocks.h"
#include "despeckleGraph.h"

#include <cstring>

namespace despeckle
{
namespace
{
/** Both networks take each square of 2 x 2 pixels as four channels. */
ByteMap
Run(const Graph &     graph,
    const PixelSpan & picture,
    const Box &       outputs,
    Workspace &       workspace,
    const Workers &   workers = {})
{
  const auto read = [&](const ByteMap & inputs) {
    const Coordinate whole = std::min(inputs.box.upper[0], picture.box.upper[0] / 2) - inputs.box.lower[0];
    for (const auto [left, y, z] : Rows(inputs.box))
    {
      const std::uint8_t * top = RowOf(picture, 2 * y) + 2 * left;
      const std::uint8_t * bottom = RowOf(picture, 2 * y + 1) + 2 * left;
      std::uint8_t *       squares = inputs.At({ left, y, z });
      for (Coordinate x = 0; x < whole; ++x)
      {
        std::memcpy(squares + 4 * x, top + 2 * x, 2);
        std::memcpy(squares + 4 * x + 2, bottom + 2 * x, 2);
      }
      if (whole < inputs.box.Size(0))
      {
        std::fill_n(squares + 4 * whole, 2, top[2 * whole]);
        std::fill_n(squares + 4 * whole + 2, 2, bottom[2 * whole]);
      }
    }
  };
  return graph.Run(picture.box.Cells(Square), read, outputs, workspace, workers);
}

/** Boxes that cover the cells. Each costs a halo, so neighbours are taken together while that is cheaper. */
std::vector<Box>
Cover(const BitImage & cells)
{
  constexpr Coordinate largest = 1200;
  const auto           costOf = [](const Box & box) { return (box.Size(0) + 3) * (box.Size(1) + 3); };
  std::vector<Box>     done;
  std::vector<Box>     open;
  for (const BitImage::Run & run : cells.Runs())
  {
    const auto past =
      std::partition(open.begin(), open.end(), [&](const Box & box) { return box.upper[1] + 2 > run.y; });
    done.insert(done.end(), past, open.end());
    open.erase(past, open.end());
    const Box  own = run.Bounds();
    const auto other = std::find_if(open.begin(), open.end(), [&](const Box & box) {
      return costOf(box.Union(own)) <= std::min(costOf(box) + costOf(own), largest);
    });
    if (other != open.end())
    {
      *other = other->Union(own);
    }
    else
    {
      open.push_back(own);
    }
  }
  done.insert(done.end(), open.begin(), open.end());
  return done;
}

/** Each output of the screen network stands for so many pixels. It has their 16 logits of scan, and then one of trace
 * and one of annotation. */
constexpr Index OutputCell{ 4, 4, 1 };

void
SegmentStrip(const Graph &        graph,
             const PixelSpan &    picture,
             const Box &          strip,
             const Workers &      workers,
             ScreenSegmentation & segmentation)
{
  constexpr Coordinate side = OutputCell[0];
  constexpr Coordinate trace = 16;
  constexpr Coordinate annotation = 17;
  constexpr int        suspect = ByteOfLogit(-1);
  // One of its own, since the blocks of one strip would not fit the next.
  Workspace                 workspace;
  const ByteMap             outputs = Run(graph, picture, strip, workspace, workers);
  std::vector<std::uint8_t> flags(picture.box.Size(0) + 64);
  for (const Index row : Rows(strip.Pixels(OutputCell).Intersection(picture.box)))
  {
    const std::uint8_t * logits = outputs.At({ 0, row[1] / side, 0 }) + row[1] % side * side;
    for (Coordinate x = 0; x < strip.upper[0]; ++x)
    {
      std::uint32_t four = 0;
      std::memcpy(&four, logits + x * outputs.channels, side);
      // A logit that is not negative has its top bit set.
      four = four >> 7U & 0x01010101U;
      std::memcpy(flags.data() + side * x, &four, side);
    }
    segmentation.scan.PackRow(row[1], flags.data());
  }
  for (const Index place : Positions(strip))
  {
    const std::uint8_t * logits = outputs.At(place);
    if (logits[trace] >= ByteOfLogit(-1))
    {
      segmentation.trace.Add(BoxAt(place).Pixels(OutputCell));
    }
    if (logits[annotation] >= suspect)
    {
      segmentation.suspects.Add(BoxAt(place).Pixels(OutputCell).Cells(SurveyCell));
    }
  }
}

ScreenSegmentation
EmptySegmentation(const Box & picture)
{
  return { BitImage(picture), BitImage(picture), BitImage(picture.Cells(SurveyCell)) };
}

Index
ReductionFor(const Box & picture)
{
  constexpr Coordinate widest = 900;
  constexpr Coordinate fewestRows = 250;
  return CellOf(std::max<Coordinate>(std::min(CeilDivide(picture.Size(0), widest), picture.Size(1) / fewestRows), 1),
                2);
}

/** The mean of each cell. */
PixelBuffer
Reduced(const PixelSpan & picture, const Index & cell)
{
  PixelBuffer      reduced(picture.box.Cells(cell));
  const PixelSpan  means = reduced.Span();
  const Coordinate count = cell[0] * cell[1];
  for (const Index place : Positions(means.box))
  {
    Coordinate sum = count / 2;
    for (const auto [x, y, z] : Positions(BoxAt(place).Pixels(cell)))
    {
      sum += LevelAt(picture, x, y);
    }
    *means.At(place) = static_cast<std::uint8_t>(sum / count);
  }
  return reduced;
}
} // namespace

ScreenSegmenter::ScreenSegmenter(Weights weights, const PixelSpan & picture)
  : m_Weights(std::move(weights))
  , m_Picture(picture)
  , m_Reduction(ReductionFor(picture.box))
  , m_Fine(EmptySegmentation(picture.box))
{
  const auto addStrips = [this](bool isCoarse, const Box & pixels) {
    // A strip of a very large picture is still much taller than its halo.
    constexpr Coordinate mostRows = 224;
    const Box            all = pixels.Cells(OutputCell);
    const Coordinate     rows = CeilDivide(all.Size(1), CeilDivide(all.Size(1), mostRows));
    for (Coordinate first = 0; first < all.upper[1]; first += rows)
    {
      m_Strips.push_back({ isCoarse, all.Intersection(Box::OfSize(all.Size(0), rows).Shifted({ 0, first, 0 })) });
    }
  };
  addStrips(false, picture.box);
  if (m_Reduction[0] > 1)
  {
    m_Coarse = EmptySegmentation(picture.box.Cells(m_Reduction));
    addStrips(true, m_Coarse.scan.Bounds());
  }
}

void
ScreenSegmenter::RunStrip(const Workers & workers)
{
  const Graph & graph = m_Weights[Weights::Network::Screen];
  const Strip & strip = m_Strips.at(m_Done++);
  if (strip.isCoarse)
  {
    SegmentStrip(graph, Reduced(m_Picture, m_Reduction).Span(), strip.outputs, workers, m_Coarse);
  }
  else
  {
    SegmentStrip(graph, m_Picture, strip.outputs, workers, m_Fine);
  }
}

ScreenSegmentation
ScreenSegmenter::Finish(const Workers & workers) &&
{
  while (HasStripsLeft())
  {
    RunStrip(workers);
  }
  if (m_Reduction[0] > 1)
  {
    const BitImage trace = m_Coarse.trace.Pixels(m_Reduction, m_Picture.box);
    const BitImage scan = m_Coarse.scan.Pixels(m_Reduction, m_Picture.box);
    m_Fine.scan = (m_Fine.scan | (m_Fine.trace & scan)) - trace;
    m_Fine.trace = (m_Fine.trace - scan) | trace;
  }
  return std::move(m_Fine);
}

void
SegmentAnnotation(const Weights &   weights,
                  const PixelSpan & picture,
                  const BitImage &  cells,
                  const PixelSpan & logits,
                  Workspace &       workspace)
{
  const Graph & graph = weights[Weights::Network::Annotation];
  for (const Box & covered : Cover(cells))
  {
    const Workspace::Scope scope(workspace);
    const Box              box = covered.Pixels(SurveyCell).Intersection(picture.box);
    const ByteMap          outputs = Run(graph, picture, box.Cells(Square), workspace);
    for (const auto [left, y, z] : Rows(box))
    {
      const std::uint8_t * squares = outputs.At({ left / 2, y / 2, z }) + y % 2 * 2;
      std::uint8_t *       row = logits.At({ left, y, z });
      for (Coordinate x = 0, width = box.Size(0); x < width; ++x)
      {
        row[x] = squares[x / 2 * outputs.channels + x % 2];
      }
    }
  }
}
} // namespace despeckle
