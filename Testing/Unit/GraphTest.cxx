#include "TestSupport.h"
#include "despeckleGraph.h"
#include "despeckleWeights.h"

#include <cstring>
#include <fstream>

namespace despeckle::test
{
namespace
{
using Kind = Graph::Kind;

struct Layer
{
  Kind kind;
  int  source;
  int  coarser;
  int  side;
  int  outputs;

  std::vector<float>        scales{};
  std::vector<std::int32_t> biases{};
  std::vector<int>          weights{};
};

int
ValueAt(const PixelBuffer & map, const Index & at, int channel)
{
  return map.Bounds().Contains(BoxAt(at)) ? map.Span().At(at)[channel] : 0;
}

/** A small U-Net with random weights, stored, and run in the plainest way. */
class RandomGraph
{
public:
  RandomGraph(unsigned dimensions, Random & random)
    : m_Dimensions(dimensions)
    , m_Stored{ 1, static_cast<std::uint8_t>(dimensions), 4, static_cast<std::uint8_t>(m_Layers.size()) }
  {
    for (Layer & layer : m_Layers)
    {
      for (const int field : { static_cast<int>(layer.kind), layer.source, layer.coarser, layer.side, layer.outputs })
      {
        m_Stored.push_back(static_cast<std::uint8_t>(field));
      }
      if (layer.kind != Kind::UpsampleAndAdd)
      {
        DrawWeights(layer, random);
      }
    }
  }

  std::string
  Stored() const
  {
    return { m_Stored.begin(), m_Stored.end() };
  }

  PixelBuffer
  Run(const PixelBuffer & inputs) const
  {
    std::vector<PixelBuffer> maps{ inputs };
    for (const Layer & layer : m_Layers)
    {
      const Box   source = maps[layer.source].Bounds();
      PixelBuffer result(
        layer.kind == Kind::StridedConvolution ? source.Cells(Pair()) : source, SampleType::UInt8, layer.outputs);
      for (const Index at : Positions(result.Bounds()))
      {
        for (int output = 0; output < layer.outputs; ++output)
        {
          result.Span().At(at)[output] =
            static_cast<std::uint8_t>(std::clamp(ResultAt(layer, maps, at, output), 0, 255));
        }
      }
      maps.push_back(std::move(result));
    }
    return maps.back();
  }

private:
  Index
  Pair() const
  {
    return CellOf(2, m_Dimensions);
  }

  template <typename T>
  T
  Store(T value)
  {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    for (const unsigned shift : { 24, 16, 8, 0 })
    {
      m_Stored.push_back(static_cast<std::uint8_t>(bits >> shift));
    }
    return value;
  }

  void
  DrawWeights(Layer & layer, Random & random)
  {
    const auto taps = Box{ {}, CellOf(layer.side, m_Dimensions) }.Count() *
                      (layer.source == 0 ? 4 : m_Layers[layer.source - 1].outputs);
    for (int k = 0; k < layer.outputs; ++k)
    {
      layer.scales.push_back(Store(static_cast<float>(random.Uniform(0.01, 0.03) / std::sqrt(taps))));
    }
    for (int k = 0; k < layer.outputs; ++k)
    {
      layer.biases.push_back(Store(static_cast<std::int32_t>(random.Uniform(0, 150) / layer.scales[k])));
    }
    // With the smaller spread, only some taps are too large to add up in 16 bits.
    const int spread = random.Integer(0, 1) == 0 ? 90 : 40;
    for (Coordinate k = 0; k < taps * layer.outputs; ++k)
    {
      // Many may be the largest, which with the brightest inputs would overflow a careless sum.
      layer.weights.push_back(std::clamp(random.Integer(-spread, spread), -63, 63));
      m_Stored.push_back(static_cast<std::uint8_t>(layer.weights.back()));
    }
  }

  int
  ResultAt(const Layer & layer, const std::vector<PixelBuffer> & maps, const Index & at, int output) const
  {
    const PixelBuffer & source = maps[layer.source];
    if (layer.kind == Kind::UpsampleAndAdd)
    {
      return ValueAt(source, at, output) + ValueAt(maps[layer.coarser], BoxAt(at).Cells(Pair()).lower, output);
    }
    const Box   window = layer.kind == Kind::StridedConvolution
                           ? BoxAt(at).Pixels(Pair())
                           : BoxAt(at).Grown(AlongAxes(layer.side / 2, m_Dimensions));
    const int * weight = layer.weights.data() + output * window.Count() * source.Span().channels;
    int         sum = layer.biases[output];
    for (const Index tap : Positions(window))
    {
      const bool           isInside = source.Bounds().Contains(BoxAt(tap));
      const std::uint8_t * inputs = isInside ? source.Span().At(tap) : nullptr;
      for (Coordinate input = 0, count = source.Span().channels; input < count; ++input, ++weight)
      {
        sum += isInside ? *weight * inputs[input] : 0;
      }
    }
    return static_cast<int>(std::nearbyint(static_cast<float>(sum) * layer.scales[output]));
  }

  unsigned                  m_Dimensions;
  std::vector<Layer>        m_Layers{ { Kind::Convolution, 0, 0, 3, 16 },
                               { Kind::StridedConvolution, 1, 0, 2, 32 },
                               { Kind::Convolution, 2, 0, 3, 16 },
                               { Kind::UpsampleAndAdd, 1, 3, 0, 16 },
                               { Kind::Convolution, 4, 0, 1, 5 } };
  std::vector<std::uint8_t> m_Stored;
};

PixelBuffer
Outputs(const Graph & graph, const PixelBuffer & inputs, const Box & box, Coordinate channels)
{
  Workspace  workspace;
  const auto read = [&](const ByteMap & part) {
    for (const Index row : Rows(part.box))
    {
      std::copy_n(inputs.Span().At(row), part.box.Size(0) * part.channels, part.At(row));
    }
  };
  const ByteMap outputs = graph.Run(inputs.Bounds(), read, box, workspace);
  PixelBuffer   packed(box, SampleType::UInt8, channels);
  for (const Index at : Positions(box))
  {
    std::copy_n(outputs.At(at), channels, packed.Span().At(at));
  }
  return packed;
}

TEST(Graph, AnyBoxEqualsTheSlowReferenceOnEveryTarget)
{
  Random random(1);
  for (unsigned round = 0; round < 10; ++round)
  {
    const unsigned    dimensions = 2 + round % 2;
    const RandomGraph reference(dimensions, random);
    const Box         picture =
      Box::OfSize(random.Integer(1, 45), random.Integer(1, 9), dimensions > 2 ? random.Integer(1, 5) : 1);
    const PixelBuffer inputs(picture, SampleType::UInt8, 4);
    std::generate_n(
      inputs.Span().first, inputs.Bytes().size(), [&] { return std::min<Coordinate>(random.Integer(0, 400), 255); });
    const PixelBuffer expected = reference.Run(inputs);
    const Graph       graph(reference.Stored());
    const auto        anywhere = [&] {
      const auto below = [&](Coordinate end) { return random.Integer(0, static_cast<int>(end) - 1); };
      return BoxAt({ below(picture.upper[0]), below(picture.upper[1]), below(picture.upper[2]) });
    };
    const Box         part = anywhere().Union(anywhere());
    const PixelBuffer expectedPart(part, SampleType::UInt8, 5);
    CopyPixels(expected.Span(), expectedPart.Span(), part);
    EXPECT_GT(
      std::count_if(expected.Bytes().begin(), expected.Bytes().end(), [](int value) { return value % 255 != 0; }), 0);
    OnEachTarget([&] {
      for (const bool vnni : { false, true })
      {
        mayUseVnni = vnni;
        EXPECT_EQ(Outputs(graph, inputs, picture, 5).Bytes(), expected.Bytes()) << round << ' ' << vnni;
        EXPECT_EQ(Outputs(graph, inputs, part, 5).Bytes(), expectedPart.Bytes()) << round << ' ' << vnni;
      }
    });
  }
}

TEST(Graph, TapsAtTheEdgeOf16BitsAddUpExactly)
{
  constexpr Coordinate inputs = 8;
  constexpr Coordinate outputs = 32;
  constexpr Coordinate tapWeights = inputs * outputs;
  constexpr int        rest = 130;
  Workspace            workspace;
  const ByteMap        result = ByteMap::New(Box::OfSize(9, 1), outputs, workspace);
  const ByteMap        white = ByteMap::New(result.box.Grown(AlongAxes(1, 2)), inputs, workspace);
  std::fill_n(white.first, white.box.Count() * inputs, 255);
  const std::vector<std::int32_t> biases(outputs, rest * 255);
  const std::vector<float>        scales(outputs, 0.5F / 255);
  Random                          random(2);
  for (const auto [choice, round, unused] : Positions(Box::OfSize(4, 30)))
  {
    const int                sign = choice % 2 == 0 ? 1 : -1;
    const int                total = choice < 2 ? 128 : 129;
    const Coordinate         row = random.Integer(0, 2);
    const Coordinate         pair = random.Integer(0, tapWeights / 2 - 1);
    std::vector<std::int8_t> weights(9 * tapWeights);
    for (int k = 0; k < 6; ++k)
    {
      weights[(3 * row + k / 2) * tapWeights + 2 * pair + k % 2] = static_cast<std::int8_t>(sign * ((total + k) / 6));
    }
    ByteConvolution layer{ { 3, 3, 1 }, { 1, 1, 1 }, weights.data(), biases.data(), scales.data() };
    layer.largeTaps = FindLargeTaps(layer, inputs, outputs, workspace);
    EXPECT_EQ(std::count(layer.largeTaps, layer.largeTaps + 3 * tapWeights / ByteConvolution::Quad, 1), total - 128);
    OnEachTarget([&] {
      for (const bool vnni : { false, true })
      {
        mayUseVnni = vnni;
        Convolve(layer, white, result);
        EXPECT_NEAR(result.first[pair / 2 % outputs], (rest + sign * total) / 2.0, 0.5);
      }
    });
  }
}

TEST(Graph, RefusesWhatIsNotAGraph)
{
  Random            random(2);
  const std::string good = RandomGraph(2, random).Stored();
  // The version, the dimensions, the inputs, the count of layers; the first's kind, source and side; a weight.
  for (const auto & [place, value] :
       { std::pair{ 0, 2 }, { 1, 4 }, { 2, 3 }, { 3, 4 }, { 3, 6 }, { 4, 3 }, { 5, 1 }, { 7, 2 }, { 200, 64 } })
  {
    std::string bad = good;
    bad[place] = static_cast<char>(value);
    EXPECT_THROW(Graph{ bad }, std::invalid_argument) << place;
  }
}

std::uint32_t
Adler32(const std::vector<std::uint8_t> & bytes)
{
  std::uint32_t sum = 1;
  std::uint32_t sumOfSums = 0;
  for (const std::uint8_t byte : bytes)
  {
    sum = (sum + byte) % 65521;
    sumOfSums = (sumOfSums + sum) % 65521;
  }
  return sumOfSums << 16U | sum;
}

/** Training leaves the Adler-32 of PyTorch's outputs for the same pattern. */
TEST(Graph, TheTrainedNetworksGivePyTorchsBytes)
{
  using Network = Weights::Network;
  const Weights weights;
  const auto    checksumOf = [](const std::string & name) {
    std::uint32_t checksum = 0;
    std::ifstream(DESPECKLE_FORMATS "/../Unit/Checksums/" + name + ".txt") >> checksum;
    return checksum;
  };
  const auto patterned = [](Coordinate channels, Coordinate depth = 1) {
    PixelBuffer inputs(Box::OfSize(70, 45, depth), SampleType::UInt8, channels);
    for (const auto [x, y, z] : Positions(inputs.Bounds()))
    {
      for (Coordinate channel = 0; channel < channels; ++channel)
      {
        inputs.Span().At({ x, y, z })[channel] =
          static_cast<std::uint8_t>((x * 7 + y * 13 + z * 3 + channel * 5 + x * y) % 61 + (x == 33 ? 150 : 0) + y);
      }
    }
    return inputs;
  };
  OnEachTarget([&] {
    EXPECT_EQ(Adler32(Outputs(weights[Network::Screen], patterned(4), Box::OfSize(35, 23), 18).Bytes()),
              checksumOf("screen"));
    EXPECT_EQ(Adler32(Outputs(weights[Network::Annotation], patterned(4), Box::OfSize(70, 45), 4).Bytes()),
              checksumOf("annotation"));
    EXPECT_EQ(Adler32(Outputs(weights[Network::Picture], patterned(16), Box::OfSize(70, 45), 12).Bytes()),
              checksumOf("picture"));
    EXPECT_EQ(Adler32(Outputs(weights[Network::Volume], patterned(28, 11), Box::OfSize(70, 45, 11), 24).Bytes()),
              checksumOf("volume"));
    EXPECT_EQ(Adler32(Outputs(weights[Network::Lung], patterned(8), Box::OfSize(5, 3), 1).Bytes()), checksumOf("lung"));
  });
}
} // namespace
} // namespace despeckle::test
