#include "despeckleGraph.h"

#include "despeckleByteCursor.h"

#include <cstdlib>
#include <string>

namespace despeckle
{
namespace
{
void
Require(bool holds, const char * fault)
{
  if (!holds)
  {
    throw std::invalid_argument(fault);
  }
}

void
RequireAtMost(double amount, Coordinate most, const char * unit)
{
  if (amount > static_cast<double>(most))
  {
    throw std::invalid_argument("is too large: it has over " + std::to_string(most) + " " + unit);
  }
}

void
ClearBeyond(const ByteMap & map, const Box & inside)
{
  if (inside.Contains(map.box))
  {
    return;
  }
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

/** A layer's cost is counted before any memory is taken for it. The limits leave room for ten times the built-in
 * networks' weights and arithmetic, and four times their memory. */
struct Graph::Cost
{
  void
  Add(const Layer & layer, Coordinate taps)
  {
    const auto inputsPerPixel = static_cast<double>(Box{ {}, layer.cell }.Count());
    weights += static_cast<double>(taps * layer.channels);
    products += static_cast<double>(taps * layer.channels) / inputsPerPixel;
    activations += static_cast<double>(layer.channels) / inputsPerPixel;
    RequireAtMost(static_cast<double>(layer.cell[0]), 64, "inputs across a pixel of its coarsest layer");
    RequireAtMost(weights, 4'000'000, "weights");
    RequireAtMost(products, 1'000'000, "multiplications for each input");
    RequireAtMost(activations, 1024, "bytes of activations for each input");
  }

  double weights{};
  double products{};
  double activations{};
};

Graph::Graph(std::string_view stored)
{
  ByteCursor cursor(stored);
  Require(cursor.Byte() == 1, "is of an unknown version");
  m_Dimensions = cursor.Byte();
  const Coordinate inputs = cursor.Byte();
  Require((m_Dimensions == 2 || m_Dimensions == 3) && inputs > 0 && inputs % ByteConvolution::Quad == 0,
          "has the wrong inputs: they must be in 2D or 3D, and a multiple of 4");
  m_Layers.push_back({ Kind::Convolution, 0, 0, inputs, inputs });
  Cost cost;
  for (int count = cursor.Byte(); count > 0; --count)
  {
    ReadLayer(cursor, cost);
  }
  Require(m_Layers.size() > 1, "has no layers");
  Require(cursor.AtEnd(), "goes on after its last layer");
}

void
Graph::ReadLayer(ByteCursor & cursor, Cost & cost)
{
  Layer            layer{ Kind{ cursor.Byte() }, cursor.Byte(), cursor.Byte() };
  const Coordinate side = cursor.Byte();
  layer.outputs = cursor.Byte();
  Require(layer.kind <= Kind::UpsampleAndAdd && std::max(layer.source, layer.coarser) < m_Layers.size() &&
            layer.outputs > 0,
          "has an unknown layer");
  const Layer & source = m_Layers[layer.source];
  const bool    strides = layer.kind == Kind::StridedConvolution;
  const Index   pair = CellOf(2, m_Dimensions);
  const Index   doubled = Box{ {}, source.cell }.Pixels(pair).upper;
  Require(source.outputs == source.channels, "has a hidden layer whose channels are no multiple of 16");
  layer.channels = CeilDivide(layer.outputs, MaximumLanes) * MaximumLanes;
  layer.cell = strides ? doubled : source.cell;
  if (layer.kind == Kind::UpsampleAndAdd)
  {
    const Layer & coarser = m_Layers[layer.coarser];
    Require(coarser.cell == doubled && coarser.channels == layer.channels && source.channels == layer.channels,
            "adds layers that do not fit");
    cost.Add(layer, 0);
  }
  else
  {
    Require(strides ? side == 2 : side % 2 == 1, "has a kernel of an unfit size");
    layer.convolution = { CellOf(side, m_Dimensions), strides ? pair : Index{ 1, 1, 1 } };
    cost.Add(layer, Box{ {}, layer.convolution.side }.Count() * source.channels);
    // With more, the sum of products could overflow 32 bits.
    RequireAtMost(static_cast<double>(side), 5, "taps along a side of a kernel");
    ReadWeights(cursor, layer);
  }
  layer.lastReader = m_Layers[layer.source].lastReader = m_Layers.size();
  if (layer.kind == Kind::UpsampleAndAdd)
  {
    m_Layers[layer.coarser].lastReader = m_Layers.size();
  }
  m_Layers.push_back(layer);
}

void
Graph::ReadWeights(ByteCursor & cursor, Layer & layer)
{
  constexpr Coordinate   quad = ByteConvolution::Quad;
  constexpr std::int32_t largestBias = 1 << 30;
  const Coordinate       taps = Box{ {}, layer.convolution.side }.Count() * m_Layers[layer.source].channels;
  auto * const           scales = m_Weights.NewArray<float>(layer.channels);
  auto * const           biases = m_Weights.NewArray<std::int32_t>(layer.channels);
  auto * const           weights = m_Weights.NewArray<std::int8_t>(taps * layer.channels);
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    scales[output] = output < layer.outputs ? cursor.Number<float>() : 0;
    // Then a scaled sum still fits 32 bits, and every processor rounds it alike.
    Require(scales[output] >= 0 && scales[output] <= 1, "has a scale that is not from 0 to 1");
  }
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    biases[output] = output < layer.outputs ? cursor.Number<std::int32_t>() : 0;
    Require(biases[output] >= -largestBias && biases[output] <= largestBias, "has too large a bias");
  }
  for (Coordinate output = 0; output < layer.channels; ++output)
  {
    for (Coordinate tap = 0; tap < taps; ++tap)
    {
      const auto weight = static_cast<std::int8_t>(output < layer.outputs ? cursor.Byte() : 0);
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

Graph::Interface
Graph::GetInterface() const
{
  return { m_Dimensions, m_Layers.front().outputs, m_Layers.back().outputs, m_Layers.back().cell[0] };
}

Index
Graph::CoarsestCell() const
{
  const auto isFiner = [](const Layer & first, const Layer & second) { return first.cell[0] < second.cell[0]; };
  return std::max_element(m_Layers.begin(), m_Layers.end(), isFiner)->cell;
}

Coordinate
Graph::Reach() const
{
  // It depends on the output's place in its coarsest cell.
  Coordinate reach = 0;
  for (Coordinate place = 0, places = CoarsestCell()[0]; place < places; ++place)
  {
    const Box output = BoxAt({ place, 0, 0 });
    const Box own = output.Pixels(m_Layers.back().cell);
    const Box read = Reads(output);
    reach = std::max({ reach, own.lower[0] - read.lower[0], read.upper[0] - own.upper[0] });
  }
  return reach;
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

std::vector<ByteMap>
Graph::MapsFor(const std::vector<Box> & boxes, Workspace & workspace) const
{
  struct Room
  {
    std::uint8_t * first;
    Coordinate     bytes;
    std::size_t    lastReader;
  };
  // From the smallest up.
  std::vector<Room>    rooms;
  std::vector<ByteMap> maps;
  for (std::size_t number = 0; number < m_Layers.size(); ++number)
  {
    const Layer &    layer = m_Layers[number];
    const Coordinate bytes = boxes[number].Count() * layer.channels;
    const auto large = std::find_if(rooms.begin(), rooms.end(), [=](const Room & room) { return room.bytes >= bytes; });
    auto       free = std::find_if(large, rooms.end(), [=](const Room & room) { return room.lastReader < number; });
    if (free == rooms.end())
    {
      free = rooms.insert(large, { workspace.NewArray<std::uint8_t>(bytes), bytes, 0 });
    }
    free->lastReader = layer.lastReader;
    maps.push_back(ByteMap::In(free->first, boxes[number], layer.channels));
  }
  return maps;
}

ByteMap
Graph::Run(const Box &     picture,
           const Reader &  read,
           const Box &     outputs,
           Workspace &     workspace,
           const Workers & workers) const
{
  const std::vector<Box>     boxes = BoxesFor(picture, outputs);
  const std::vector<ByteMap> maps = MapsFor(boxes, workspace);
  for (std::size_t number = 0; number < m_Layers.size(); ++number)
  {
    const Layer & layer = m_Layers[number];
    const Box     inside = boxes[number].Intersection(picture.Cells(layer.cell));
    if (number == 0)
    {
      ClearBeyond(maps[0], inside);
      if (!inside.Empty())
      {
        read(maps[0].Part(inside));
      }
      continue;
    }
    workers.ForEachShare(boxes[number], [&](const Box & share, std::size_t) {
      ClearBeyond(maps[number].Part(share), inside);
      const Box part = share.Intersection(inside);
      if (part.Empty())
      {
        return;
      }
      if (layer.kind == Kind::UpsampleAndAdd)
      {
        AddCovering(maps[layer.source], maps[layer.coarser], CellOf(2, m_Dimensions), maps[number].Part(part));
      }
      else
      {
        Convolve(layer.convolution, maps[layer.source], maps[number].Part(part));
      }
    });
  }
  return maps.back();
}
} // namespace despeckle
