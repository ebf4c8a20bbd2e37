#include "despeckleWeights.h"

#include "despeckleGraph.h"
#include "despeckleWeightsFile.h"

#include <cinttypes>
#include <cstdio>
#include <istream>
#include <iterator>
#include <mutex>
#include <optional>

namespace despeckle
{
namespace
{
/** What the code around a network relies on. */
struct Contract
{
  std::string_view name;
  Graph::Interface ends;
  /** Every tile is computed with a halo of this, which in a volume soon outweighs the tile. */
  Coordinate furthestReach;
};

/** In the order of Weights::Network. */
constexpr std::array<Contract, Weights::NetworkCount> Contracts{ { { "picture", { 2, 16, 12, 1 }, 256 },
                                                                   { "volume", { 3, 28, 24, 1 }, 32 },
                                                                   { "screen", { 2, 4, 18, 2 }, 512 },
                                                                   { "annotation", { 2, 4, 4, 1 }, 64 },
                                                                   { "lung", { 2, 8, 1, 16 }, 256 } } };

std::size_t
PlaceOf(const StoredNetwork & network)
{
  std::string names;
  for (std::size_t place = 0; place < Contracts.size(); ++place)
  {
    if (Contracts[place].name == network.name)
    {
      return place;
    }
    names.append(names.empty() ? "" : ", ").append(Contracts[place].name);
  }
  throw std::invalid_argument("it holds a network that is none of " + names);
}

std::string
TextOf(const Graph::Interface & ends)
{
  return std::to_string(ends.inputs) + " inputs and " + std::to_string(ends.outputs) + " outputs in " +
         std::to_string(ends.dimensions) + "D at a stride of " + std::to_string(ends.stride);
}

Graph
CheckedGraph(const StoredNetwork & network, const Contract & contract)
try
{
  if (ChecksumOf(network.graph) != network.checksum)
  {
    throw std::invalid_argument("is damaged: its checksum is wrong");
  }
  Graph graph(network.graph);
  if (const std::string own = TextOf(graph.GetInterface()); own != TextOf(contract.ends))
  {
    throw std::invalid_argument("has " + own + ", but must have " + TextOf(contract.ends));
  }
  if (graph.Reach() > contract.furthestReach)
  {
    throw std::invalid_argument("is too large: it reaches over " + std::to_string(contract.furthestReach) + " inputs");
  }
  return graph;
}
catch (const std::invalid_argument & fault)
{
  throw std::invalid_argument("its " + std::string(contract.name) + " network " + fault.what());
}

const StoredNetwork &
BuiltInNetwork(std::size_t place)
{
  static const auto networks = [] {
    std::array<StoredNetwork, Weights::NetworkCount> found{};
    for (const std::string_view file : BuiltInWeightsFiles())
    {
      for (const StoredNetwork & network : NetworksIn(file))
      {
        found[PlaceOf(network)] = network;
      }
    }
    return found;
  }();
  return networks[place];
}

/** Each is unpacked when it is first run, since most runs need only some. */
const Graph &
BuiltInGraph(std::size_t place)
{
  static std::array<std::once_flag, Weights::NetworkCount>       flags;
  static std::array<std::optional<Graph>, Weights::NetworkCount> graphs;
  std::call_once(flags[place], [place] { graphs[place].emplace(BuiltInNetwork(place).graph); });
  return *graphs[place];
}
} // namespace

struct Weights::Loaded
{
  Graph         graph;
  std::uint64_t checksum;
};

Weights
Weights::Load(std::istream & stream)
{
  const std::string file(std::istreambuf_iterator<char>(stream), {});
  Weights           weights;
  for (const StoredNetwork & network : NetworksIn(file))
  {
    const std::size_t place = PlaceOf(network);
    if (weights.m_Loaded[place])
    {
      throw std::invalid_argument("it holds two " + std::string(network.name) + " networks");
    }
    weights.m_Loaded[place] =
      std::make_shared<const Loaded>(Loaded{ CheckedGraph(network, Contracts[place]), network.checksum });
  }
  return weights;
}

std::string
Weights::GetHash() const
{
  std::string checksums;
  for (std::size_t place = 0; place < NetworkCount; ++place)
  {
    checksums += std::to_string(m_Loaded[place] ? m_Loaded[place]->checksum : BuiltInNetwork(place).checksum) + " ";
  }
  std::array<char, 17> digits{};
  std::snprintf(digits.data(), digits.size(), "%016" PRIx64, ChecksumOf(checksums));
  return digits.data();
}

const Graph &
Weights::operator[](Network network) const
{
  const auto place = static_cast<std::size_t>(network);
  return m_Loaded[place] ? m_Loaded[place]->graph : BuiltInGraph(place);
}
} // namespace despeckle
