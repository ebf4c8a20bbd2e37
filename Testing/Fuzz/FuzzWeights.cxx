// Any bytes are either refused, or are networks that run and stay within what they say that they read.
#include "../Unit/WeightsFiles.h"
#include "despeckleGraph.h"
#include "despeckleWeights.h"

#include <cstdlib>
#include <sstream>

namespace
{
using namespace despeckle;

void
LoadAndRun(const std::string & file, std::size_t place)
try
{
  std::istringstream stream(file);
  const Weights      weights = Weights::Load(stream);
  const Graph &      graph = weights[static_cast<Weights::Network>(place)];
  const unsigned     dimensions = graph.GetInterface().dimensions;
  const Box          outputs{ {}, CellOf(2, dimensions) };
  const auto         read = [&](const ByteMap & inputs) {
    if (!graph.Reads(outputs).Contains(inputs.box))
    {
      std::abort();
    }
    for (const Index row : Rows(inputs.box))
    {
      std::fill_n(inputs.At(row), inputs.box.Size(0) * inputs.channels, 255);
    }
  };
  Workspace workspace;
  graph.Run({ {}, CellOf(5, dimensions) }, read, outputs, workspace);
}
catch (const std::invalid_argument &)
{}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  const std::string bytes(data, data + size);
  LoadAndRun(bytes, 0);
  // No mutation would get past a checksum, so the bytes are also tried as a graph under a right one.
  const std::array names{ "picture", "volume", "screen", "annotation" };
  if (size > 0)
  {
    const std::size_t place = data[0] % names.size();
    LoadAndRun(test::WeightsFile({ { names[place], bytes.substr(1) } }), place);
  }
  return 0;
}
