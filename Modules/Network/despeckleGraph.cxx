#include "despeckleGraph.h"

#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <string_view>

namespace despeckle
{
namespace
{
void
Require(bool holds, const char * fault)
{
  if (!holds)
  {
    throw std::invalid_argument(std::string("a stored graph ") + fault);
  }
}

void
ClearBeyond(const ByteMap & map, const Box & inside)
{
  for (const Index row : Rows(map.box))
  {
    const Box        kept = BoxAt(row).WithAxisOf(map.box, 0).Intersection(inside);
    const Coordinate begin = kept.Empty() ? 0 : kept.lower[0] - row[0];
    const Coordinate end = kept.Empty() ? 0 : kept.upper[0] - row[0];
    std::fill_n(map.At(row), begin * map.channels, 0);
    std::fill_n(map.At(row) + end * map.channels, (map.box.Size(0) - end) * map.channels, 0);
  }
}
} // namespace

class Graph::Cursor
{
public:
  explicit Cursor(const std::vector<std::uint8_t> & stored)
    : m_Next(stored.data())
    , m_End(stored.data() + stored.size())
  {}

  bool
  AtEnd() const
  {
    return m_Next == m_End;
  }

  std::uint8_t
  Byte()
  {
    Require(!AtEnd(), "is cut short");
    return *m_Next++;
  }

  template <typename T>
  T
  Word()
  {
    std::uint32_t bits = 0;
    for (int k = 0; k < 4; ++k)
    {
      bits = bits << 8U | Byte();
    }
    T value{};
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

private:
  const std::uint8_t * m_Next;
  const std::uint8_t * m_End;
};

Graph::Graph(const std::vector<std::uint8_t> & stored)
{
  Cursor cursor(stored);
  Require(cursor.Byte() == 1, "is of an unknown version");
  m_Dimensions = cursor.Byte();
  const Coordinate inputs = cursor.Byte();
  Require((m_Dimensions == 2 || m_Dimensions == 3) && inputs % ByteConvolution::Quad == 0, "has an unfit input");
  m_Layers.push_back({ Kind::Convolution, 0, 0, inputs });
  for (int count = cursor.Byte(); count > 0; --count)
  {
    ReadLayer(cursor);
  }
  Require(cursor.AtEnd(), "goes on after its last layer");
}

Graph
Graph::FromTable(std::initializer_list<const char *> table)
{
  std::vector<std::uint8_t> stored;
  std::for_each(table.begin() + 1, table.end(), [&](std::string_view digits) {
    const auto valueOf = [](char digit) { return digit % 16 + digit / 64 * 9; };
    for (std::size_t k = 0; k + 1 < digits.size(); k += 2)
    {
      stored.push_back(static_cast<std::uint8_t>(16 * valueOf(digits[k]) + valueOf(digits[k + 1])));
    }
  });
  return Graph(stored);
}

void
Graph::ReadLayer(Cursor & cursor)
{
  Layer            layer{ Kind{ cursor.Byte() }, cursor.Byte(), cursor.Byte() };
  const Coordinate side = cursor.Byte();
  const Coordinate outputs = cursor.Byte();
  Require(layer.kind <= Kind::UpsampleAndAdd && std::max(layer.source, layer.coarser) < m_Layers.size(),
          "has an unknown layer");
  const Layer & source = m_Layers[layer.source];
  const Index   pair = CellOf(2, m_Dimensions);
  const Index   doubled = Box{ {}, source.cell }.Pixels(pair).upper;
  layer.channels = CeilDivide(outputs, MaximumLanes) * MaximumLanes;
  layer.cell = layer.kind == Kind::StridedConvolution ? doubled : source.cell;
  if (layer.kind == Kind::UpsampleAndAdd)
  {
    const Layer & coarser = m_Layers[layer.coarser];
    Require(coarser.cell == doubled && coarser.channels == layer.channels && source.channels == layer.channels,
            "joins layers that do not fit");
  }
  else
  {
    Require(layer.kind == Kind::StridedConvolution ? side == 2 : side % 2 == 1, "has a kernel of an unfit size");
    layer.convolution = { CellOf(side, m_Dimensions),
                          layer.kind == Kind::StridedConvolution ? pair : Index{ 1, 1, 1 } };
    ReadWeights(cursor, outputs, layer);
  }
  m_Layers.push_back(layer);
}

void
Graph::ReadWeights(Cursor & cursor, Coordinate outputs, Layer & layer)
{
  constexpr Coordinate quad = ByteConvolution::Quad;
  const Coordinate     taps = Box{ {}, layer.convolution.side }.Count() * m_Layers[layer.source].channels;
  auto * const         scales = m_Weights.NewArray<float>(layer.channels);
  auto * const         biases = m_Weights.NewArray<std::int32_t>(layer.channels);
  auto * const         weights = m_Weights.NewArray<std::int8_t>(taps * layer.channels);
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    scales[output] = output < outputs ? cursor.Word<float>() : 0;
  }
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    biases[output] = output < outputs ? cursor.Word<std::int32_t>() : 0;
  }
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    for (Coordinate tap = 0; tap < taps; ++tap)
    {
      const auto weight = static_cast<std::int8_t>(output < outputs ? cursor.Byte() : 0);
      Require(std::abs(weight) <= ByteConvolution::LargestWeight, "has too large a weight");
      weights[(tap / quad * layer.channels + output) * quad + tap % quad] = weight;
    }
  }
  layer.convolution.weights = weights;
  layer.convolution.biases = biases;
  layer.convolution.scales = scales;
  layer.convolution.largeTaps =
    FindLargeTaps(layer.convolution, m_Layers[layer.source].channels, layer.channels, m_Weights);
}

std::vector<Box>
Graph::BoxesFor(const Box & picture, const Box & outputs) const
{
  std::vector<Box> boxes(m_Layers.size());
  const auto       need = [&](std::size_t number, const Box & box) { boxes[number] = boxes[number].Union(box); };
  boxes.back() = outputs;
  for (std::size_t number = m_Layers.size() - 1; number > 0; --number)
  {
    const Layer & layer = m_Layers[number];
    const Box     inside = boxes[number].Intersection(picture.Cells(layer.cell));
    if (!inside.Empty())
    {
      need(layer.source, layer.kind == Kind::UpsampleAndAdd ? inside : layer.convolution.Reads(inside));
      need(layer.coarser, layer.kind == Kind::UpsampleAndAdd ? inside.Cells(CellOf(2, m_Dimensions)) : Box());
    }
  }
  return boxes;
}

Box
Graph::Reads(const Box & outputs) const
{
  constexpr Coordinate beyondAnyReach = 1 << 20;
  return BoxesFor(outputs.Pixels(m_Layers.back().cell).Grown(AlongAxes(beyondAnyReach, m_Dimensions)), outputs).front();
}

ByteMap
Graph::Run(const Box & picture, const Reader & read, const Box & outputs, Workspace & workspace) const
{
  const std::vector<Box> boxes = BoxesFor(picture, outputs);
  std::vector<ByteMap>   maps(m_Layers.size());
  for (std::size_t number = 0; number < m_Layers.size(); ++number)
  {
    const Layer & layer = m_Layers[number];
    const Box     inside = boxes[number].Intersection(picture.Cells(layer.cell));
    maps[number] = ByteMap::New(boxes[number], layer.channels, workspace);
    if (!inside.Contains(maps[number].box))
    {
      ClearBeyond(maps[number], inside);
    }
    if (inside.Empty())
    {
      continue;
    }
    const ByteMap result = maps[number].Part(inside);
    if (number == 0)
    {
      read(result);
    }
    else if (layer.kind == Kind::UpsampleAndAdd)
    {
      AddCovering(maps[layer.source], maps[layer.coarser], CellOf(2, m_Dimensions), result);
    }
    else
    {
      Convolve(layer.convolution, maps[layer.source], result);
    }
  }
  return maps.back();
}
} // namespace despeckle
