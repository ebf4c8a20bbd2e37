#ifndef despeckleGraph_h
#define despeckleGraph_h

#include "despeckleByteLayers.h"
#include "despeckleWorkers.h"

#include <functional>
#include <string_view>

namespace despeckle
{
class ByteCursor;

/** Inference with a convolutional network: a 2D or 3D graph of layers in 8-bit arithmetic, as
 * Utilities/Training/graph.py trains it.
 *
 * Every layer sees zeros beyond the picture, and strides are anchored at position zero. So a box of outputs has the
 * same bytes whether it is computed alone or as part of a larger one.
 *
 * docs/weights.md has the stored form, and the limits on its size. */
class Graph
{
public:
  enum class Kind : std::uint8_t
  {
    Convolution,
    /** A convolution of each 2 x 2 (x 2) pixels to one. */
    StridedConvolution,
    /** The sum of a source and of the coarser source's pixel that covers it: a U-Net's skip connection. */
    UpsampleAndAdd
  };

  /** Fills a part of the input, which lies within the picture. */
  using Reader = std::function<void(const ByteMap & inputs)>;

  /** What goes in and what comes out. */
  struct Interface
  {
    unsigned   dimensions{};
    Coordinate inputs{};
    Coordinate outputs{};
    /** An output stands for so many inputs along each axis. */
    Coordinate stride{};
  };

  /** Throws std::invalid_argument for what is not a graph, or is too large to run. Its text lacks a subject. */
  explicit Graph(std::string_view stored);

  Interface
  GetInterface() const;

  /** The inputs that one pixel of the coarsest layer stands for. */
  Index
  CoarsestCell() const;

  /** The most inputs that an output reads on one side of its own. */
  Coordinate
  Reach() const;

  /** The last layer's result in a box at its own scale, with channels of zeros up to a multiple of MaximumLanes. */
  ByteMap
  Run(const Box &     picture,
      const Reader &  read,
      const Box &     outputs,
      Workspace &     workspace,
      const Workers & workers = {}) const;

  /** The most that Run() reads of the input for these outputs. */
  Box
  Reads(const Box & outputs) const;

private:
  struct Layer
  {
    Kind        kind{};
    std::size_t source{};
    std::size_t coarser{};
    Coordinate  outputs{};
    /** The outputs, and zeros up to a multiple of MaximumLanes. */
    Coordinate      channels{};
    Index           cell{ 1, 1, 1 };
    ByteConvolution convolution{};
    /** Itself, if no layer reads it. */
    std::size_t lastReader{};
  };
  struct Cost;

  void
  ReadLayer(ByteCursor & cursor, Cost & cost);
  void
  ReadWeights(ByteCursor & cursor, Layer & layer);

  /** What is needed of each layer. */
  std::vector<Box>
  BoxesFor(const Box & picture, const Box & outputs) const;

  /** A layer takes the memory of one that is no longer read, so that more of a run stays in cache. */
  std::vector<ByteMap>
  MapsFor(const std::vector<Box> & boxes, Workspace & workspace) const;

  unsigned m_Dimensions{};
  /** The first stands for the input. */
  std::vector<Layer> m_Layers;
  Workspace          m_Weights;
};
} // namespace despeckle

#endif
