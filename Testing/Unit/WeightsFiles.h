#ifndef WeightsFiles_h
#define WeightsFiles_h

#include <cstdint>
#include <string>
#include <vector>

// Writes weights files from docs/weights.md alone, with none of the library's code.

namespace despeckle::test
{
inline std::string
BigEndian(std::uint64_t value, int bytes)
{
  std::string text;
  while (bytes-- > 0)
  {
    text += static_cast<char>(value >> (8 * bytes));
  }
  return text;
}

struct LayerShape
{
  int kind;
  int source;
  int coarser;
  int side;
  int outputs;
};

/** Its weights are small and patterned, and its outputs lie around 128. With `isHollow` it lacks all its numbers. */
inline std::string
StoredGraph(int dimensions, int inputs, const std::vector<LayerShape> & layers, bool isHollow = false)
{
  constexpr std::uint32_t oneOver64 = 0x3C800000;
  std::string stored = BigEndian(1, 1) + BigEndian(dimensions, 1) + BigEndian(inputs, 1) + BigEndian(layers.size(), 1);
  for (const auto & [kind, source, coarser, side, outputs] : layers)
  {
    for (const int field : { kind, source, coarser, side, outputs })
    {
      stored += static_cast<char>(field);
    }
    const int count = kind == 2 || isHollow ? 0 : outputs;
    for (int k = 0; k < 2 * count; ++k)
    {
      stored += BigEndian(k < count ? oneOver64 : 128 * 64, 4);
    }
    const int taps = side * side * (dimensions == 3 ? side : 1) * (source == 0 ? inputs : layers[source - 1].outputs);
    for (int k = 0; k < count * taps; ++k)
    {
      stored += static_cast<char>(k % 7 * k % 7 % 3 - 1);
    }
  }
  return stored;
}

inline std::string
WeightsFile(const std::vector<std::pair<std::string, std::string>> & networks)
{
  std::string file = BigEndian(0x894453570D0A1A0A, 8) + BigEndian(1, 1) + BigEndian(networks.size(), 1);
  for (const auto & [name, graph] : networks)
  {
    std::uint64_t checksum = 14695981039346656037U;
    for (const char byte : graph)
    {
      checksum = (checksum ^ static_cast<std::uint8_t>(byte)) * 1099511628211U;
    }
    file.append(BigEndian(name.size(), 1)).append(name).append(BigEndian(graph.size(), 4));
    file.append(graph).append(BigEndian(checksum, 8));
  }
  return file;
}
} // namespace despeckle::test

#endif
