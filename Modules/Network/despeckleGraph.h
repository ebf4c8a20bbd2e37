#ifndef despeckleGraph_h
#define despeckleGraph_h

#include "despeckleByteLayers.h"

#include <functional>
#include <initializer_list>

namespace despeckle
{
/** A 2D or 3D graph of layers in 8-bit arithmetic, as Utilities/Training/graph.py trains it.
 *
 * Every layer sees zeros beyond the picture, and halving is anchored at position zero. So a box of outputs has the
 * same bytes whether it is computed alone or as part of a larger one.
 *
 * The stored form starts with four bytes: the format's version (1), the dimensions, the input's channels and the
 * number of layers. Each layer then has five: its kind, its source, its coarser source, its side and its channels.
 * Source 0 is the input, and source n the result of the nth layer. A layer with weights goes on with a float32 scale
 * and then an int32 bias for each channel, big-endian, and its signed bytes by channel, z, y, x and input. */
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

  /** Throws std::invalid_argument for what is not a graph. */
  explicit Graph(const std::vector<std::uint8_t> & stored);

  /** From a compiled-in table: the weights' version, and then rows of hexadecimal digits. */
  static Graph
  FromTable(std::initializer_list<const char *> table);

  /** The last layer's result in a box at its own scale, with channels of zeros up to a multiple of MaximumLanes. */
  ByteMap
  Run(const Box & picture, const Reader & read, const Box & outputs, Workspace & workspace) const;

  /** The most that Run() reads of the input for these outputs. */
  Box
  Reads(const Box & outputs) const;

private:
  struct Layer
  {
    Kind            kind{};
    std::size_t     source{};
    std::size_t     coarser{};
    Coordinate      channels{};
    Index           cell{ 1, 1, 1 };
    ByteConvolution convolution{};
  };
  class Cursor;

  void
  ReadLayer(Cursor & cursor);
  void
  ReadWeights(Cursor & cursor, Coordinate outputs, Layer & layer);

  /** What is needed of each layer. */
  std::vector<Box>
  BoxesFor(const Box & picture, const Box & outputs) const;

  unsigned m_Dimensions{};
  /** The first stands for the input. */
  std::vector<Layer> m_Layers;
  Workspace          m_Weights;
};
} // namespace despeckle

#endif
