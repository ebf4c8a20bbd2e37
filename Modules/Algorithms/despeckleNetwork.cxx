#include "despeckleNetwork.h"

#include <cstdint>
#include <cstring>
#include <string_view>

namespace despeckle::network
{
namespace
{
constexpr std::initializer_list<const char *> Table{
#include "despeckleNetworkWeights.inc"
};

constexpr Index Pair{ 2, 2, 1 };

float
FromHalf(std::string_view digits)
{
  std::uint32_t half = 0;
  for (const char digit : digits)
  {
    half = half * 16 + (digit <= '9' ? digit - '0' : digit - 'a' + 10);
  }
  constexpr std::uint32_t signBit = 0x8000;
  const std::uint32_t     magnitude = half & ~signBit;
  // The exponent's bias is 15, and a float's is 127. Numbers with an exponent of 0 have no leading 1.
  const std::uint32_t bits = (magnitude << 13U) + ((127U - 15U) << 23U);
  float               value = 0;
  std::memcpy(&value, &bits, sizeof value);
  value = magnitude < 0x400 ? static_cast<float>(magnitude) * 0x1p-24F : value;
  return half >= signBit ? -value : value;
}

class Layers
{
public:
  Layers()
  {
    std::vector<float> stored;
    for (const auto * row = Table.begin() + 1; row != Table.end(); ++row)
    {
      for (std::string_view digits = *row; !digits.empty(); digits.remove_prefix(4))
      {
        stored.push_back(FromHalf(digits.substr(0, 4)));
      }
    }
    const float * next = stored.data();
    for (Convolution & layer : m_Layers)
    {
      // Stored by output first. The kernel wants the outputs last, and whole vectors of them.
      const Coordinate taps = layer.side * layer.side * layer.inputs;
      const Coordinate outputs = layer.outputs;
      layer.outputs = CeilDivide(outputs, MaximumLanes) * MaximumLanes;
      auto * weights = m_Memory.NewArray<float>((taps + 1) * layer.outputs);
      std::fill_n(weights, (taps + 1) * layer.outputs, 0.0F);
      for (Coordinate k = 0; k < outputs * taps; ++k)
      {
        weights[k % taps * layer.outputs + k / taps] = *next++;
      }
      std::copy_n(next, outputs, weights + taps * layer.outputs);
      next += outputs;
      layer.weights = weights;
    }
  }

  const Convolution &
  operator[](std::size_t number) const
  {
    return m_Layers[number];
  }

private:
  Workspace                   m_Memory;
  std::array<Convolution, 13> m_Layers{ { { 8, 16, 3, true, nullptr },
                                          { 16, 16, 3, true, nullptr },
                                          { 16, 32, 3, true, nullptr },
                                          { 32, 32, 3, true, nullptr },
                                          { 32, 48, 3, true, nullptr },
                                          { 48, 48, 3, true, nullptr },
                                          { 48, 48, 3, true, nullptr },
                                          { 48, 48, 3, true, nullptr },
                                          { 48, 32, 1, false, nullptr },
                                          { 32, 32, 3, true, nullptr },
                                          { 32, 16, 1, false, nullptr },
                                          { 16, 16, 3, true, nullptr },
                                          { 16, 4, 3, false, nullptr } } };
};

Box
Around(const Box & box, Coordinate layers)
{
  return box.Grown(AlongAxes(layers, 2));
}

/** Where the coarser scale is added to the fine one, and to the middle one. */
Box
FineJoin(const Box & outputs)
{
  return Around(outputs, 2);
}

Box
MiddleJoin(const Box & outputs)
{
  return Around(FineJoin(outputs).Cells(Pair), 1);
}
} // namespace

const char *
Version()
{
  return *Table.begin();
}

Box
InputsFor(const Box & outputs)
{
  const Box coarse = Around(MiddleJoin(outputs).Cells(Pair), 4);
  return Around(Around(coarse.Pixels(Pair), 2).Pixels(Pair), 2);
}

FeatureMap
Run(const FeatureMap & inputs, const Box & outputs, Workspace & workspace)
{
  static const Layers layers;
  const auto          through = [&](FeatureMap map, std::size_t first, std::size_t last) {
    Box box = map.Pixels();
    for (std::size_t number = first; number <= last; ++number)
    {
      box = Around(box, -(layers[number].side / 2));
    }
    const FeatureMap       result(box, layers[last].outputs, workspace);
    const Workspace::Scope scope(workspace);
    for (std::size_t number = first; number <= last; ++number)
    {
      const FeatureMap next =
        number == last
                   ? result
                   : FeatureMap(Around(map.Pixels(), -(layers[number].side / 2)), layers[number].outputs, workspace);
      Convolve(layers[number], map, next);
      map = next;
    }
    return result;
  };
  const auto halved = [&](const FeatureMap & map) {
    const FeatureMap result(map.Pixels().Cells(Pair), map.channels, workspace);
    Halve(map, result);
    return result;
  };
  // The skipped map is not needed again, so the sum takes its place.
  const auto joined = [](const FeatureMap & skipped, const FeatureMap & coarser, const Box & box) {
    const FeatureMap result(skipped.plane.Part(box.Pixels({ skipped.channels, 1, 1 })), skipped.channels);
    AddDoubled(skipped, coarser, result);
    return result;
  };
  const FeatureMap fine = through(inputs, 0, 1);
  const FeatureMap middle = through(halved(fine), 2, 3);
  const FeatureMap coarse = through(halved(middle), 4, 8);
  return through(joined(fine, through(joined(middle, coarse, MiddleJoin(outputs)), 9, 10), FineJoin(outputs)), 11, 12);
}
} // namespace despeckle::network
