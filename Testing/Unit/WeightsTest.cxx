#include "Series.h"
#include "WeightsFiles.h"
#include "despeckleGraph.h"
#include "despeckleWeightsFile.h"

#include <fstream>
#include <set>
#include <sstream>

namespace despeckle::test
{
namespace
{
Weights
Loaded(const std::string & file)
{
  std::istringstream stream(file);
  return Weights::Load(stream);
}

std::string
RefusalOf(const std::string & file)
try
{
  return "accepted as " + Loaded(file).GetHash();
}
catch (const std::invalid_argument & error)
{
  return error.what();
}

std::string
PictureFile(const std::vector<LayerShape> & layers, bool isHollow = false)
{
  return WeightsFile({ { "picture", StoredGraph(2, 16, layers, isHollow) } });
}

/** A U-Net of so many scales below the input's. */
std::vector<LayerShape>
UNet(int scales, int side, int outputs)
{
  std::vector<LayerShape> layers{ { 0, 0, 0, 1, 16 } };
  for (int scale = 1; scale <= scales; ++scale)
  {
    layers.push_back({ 1, scale, 0, 2, 16 });
  }
  for (int scale = scales; scale >= 1; --scale)
  {
    const auto last = static_cast<int>(layers.size());
    layers.push_back({ 0, last, 0, side, 16 });
    layers.push_back({ 2, scale, last + 1, 0, 16 });
  }
  layers.push_back({ 0, static_cast<int>(layers.size()), 0, 1, outputs });
  return layers;
}

TEST(Weights, TheBuiltInFilesPassEveryCheckAndKeepTheHash)
{
  const std::vector<std::string_view> files = BuiltInWeightsFiles();
  EXPECT_EQ(files.size(), Weights::NetworkCount);
  for (const std::string_view file : files)
  {
    EXPECT_EQ(Loaded(std::string(file)).GetHash(), Weights().GetHash());
  }
}

TEST(Weights, EachNetworkEntersTheHashAndTheirOrderDoesNot)
{
  const std::vector<std::pair<std::string, std::string>> networks{
    { "picture", StoredGraph(2, 16, { { 0, 0, 0, 1, 12 } }) },
    { "volume", StoredGraph(3, 28, { { 0, 0, 0, 1, 24 } }) },
    { "screen", StoredGraph(2, 4, { { 1, 0, 0, 2, 18 } }) },
    { "annotation", StoredGraph(2, 4, { { 0, 0, 0, 3, 4 } }) }
  };
  std::set<std::string> hashes{ Weights().GetHash(), Loaded(WeightsFile(networks)).GetHash() };
  for (const auto & network : networks)
  {
    hashes.insert(Loaded(WeightsFile({ network })).GetHash());
  }
  hashes.insert(Loaded(WeightsFile({ networks.rbegin(), networks.rend() })).GetHash());
  EXPECT_EQ(hashes.size(), 6U);
  EXPECT_EQ(&Loaded(WeightsFile({ networks[0] }))[Weights::Network::Volume], &Weights()[Weights::Network::Volume]);
}

TEST(Weights, EveryCutAndEveryChangedByteIsRefused)
{
  const std::string file = PictureFile({ { 0, 0, 0, 1, 12 } });
  for (std::size_t place = 0; place < file.size(); ++place)
  {
    EXPECT_EQ(RefusalOf(file.substr(0, place)), "it is cut short") << place;
    std::string changed = file;
    changed[place] = static_cast<char>(changed[place] ^ 4);
    EXPECT_THROW(Loaded(changed), std::invalid_argument) << place;
  }
  EXPECT_EQ(RefusalOf(file + '\n'), "it goes on after its last network");
}

TEST(Weights, ARefusalNamesItsCause)
{
  const std::string       graph = StoredGraph(2, 16, { { 0, 0, 0, 1, 12 } });
  const std::string       withNan = std::string(graph).replace(9, 4, BigEndian(0x7FC00000, 4));
  std::vector<LayerShape> endless(255);
  std::generate(endless.begin(), endless.end(), [source = 0]() mutable { return LayerShape{ 1, source++, 0, 2, 16 }; });
  const std::vector<std::pair<std::string, std::string>> cases{
    { "PK\3\4 a checkpoint of PyTorch's", "it is not a weights file" },
    { PictureFile({ { 0, 0, 0, 1, 12 } }).replace(8, 1, "\2"), "format version 2" },
    { WeightsFile({}), "it holds no network" },
    { WeightsFile({ { "liver", graph } }), "none of picture, volume, screen, annotation" },
    { WeightsFile({ { "picture", graph }, { "picture", graph } }), "two picture networks" },
    { WeightsFile({ { "volume", graph } }),
      "its volume network has 16 inputs and 12 outputs in 2D at a stride of 1, but must have 28 inputs and 24" },
    { WeightsFile({ { "picture", StoredGraph(2, 4, { { 0, 0, 0, 1, 12 } }) } }), "has 4 inputs" },
    { WeightsFile({ { "picture", withNan } }), "has a scale" },
    { PictureFile({ { 0, 0, 0, 1, 11 } }), "11 outputs" },
    { PictureFile({ { 1, 0, 0, 2, 12 } }), "at a stride of 2, but" },
    { PictureFile({ { 0, 0, 0, 1, 20 }, { 0, 1, 0, 1, 12 } }), "no multiple of 16" },
    { PictureFile({}), "has no layers" },
    { PictureFile({ { 0, 0, 0, 255, 240 } }, true), "too large: it has over 4000000 weights" },
    { PictureFile({ { 0, 0, 0, 7, 12 } }), "too large: it has over 5 taps" },
    { PictureFile({ { 0, 0, 0, 1, 240 }, { 0, 1, 0, 5, 240 } }), "multiplications" },
    { PictureFile(std::vector<LayerShape>(5, { 0, 0, 0, 1, 240 })), "bytes of activations" },
    { PictureFile(endless), "coarsest layer" },
    { PictureFile(UNet(6, 5, 12)), "too large: it reaches over 256" }
  };
  for (const auto & [file, cause] : cases)
  {
    EXPECT_NE(RefusalOf(file).find(cause), std::string::npos) << cause << "\nis not in: " << RefusalOf(file);
  }
}

/** Shallower and deeper than the built-in ones, whose halos the code must not take for granted. */
TEST(Weights, AnyNetworkThatFitsGivesTheSameInPieces)
{
  const GreyImage picture = PhantomScan(SmallScanner(300, 420)).speckled;
  const GreyImage volume{ { 60, 42, 50 }, UniformScan(SmallScanner(60, 42 * 50)).speckled.levels };
  for (const auto & [image, scales] : { std::pair(&picture, 0), { &picture, 5 }, { &volume, 0 }, { &volume, 3 } })
  {
    Settings settings;
    settings.weights = Loaded(WeightsFile({ { "picture", StoredGraph(2, 16, UNet(scales, 3, 12)) },
                                            { "volume", StoredGraph(3, 28, UNet(std::min(scales, 3), 3, 24)) } }));
    const Plan      plan(SourceOf(image->Span()), { Masking::Mode::None }, settings);
    const GreyImage whole = Through(SourceOf(image->Span()), settings);
    const GreyImage pieces = *image;
    Threads         threads(1);
    for (const Index piece : Positions(image->Bounds().Cells({ 171, 139, 19 })))
    {
      const Box box = BoxAt(piece).Pixels({ 171, 139, 19 }).Intersection(image->Bounds());
      FrameStream(plan).Run(SinkOf({ pieces.Span() }, image->size[2]), threads, {}, Part{ box });
    }
    EXPECT_TRUE(pieces.levels == whole.levels) << scales;
    EXPECT_FALSE(whole.levels == Through(SourceOf(image->Span()), {}).levels) << scales;
  }
}

TEST(Weights, TheFinderRunsTheGivenNetworks)
{
  // Its one layer says of every pixel that it is annotation.
  std::string everything = StoredGraph(2, 4, { { 0, 0, 0, 1, 4 } });
  for (std::size_t output = 0; output < 4; ++output)
  {
    everything.replace(9 + 16 + 4 * output, 4, BigEndian(400 * 64, 4));
  }
  std::string suspicious = StoredGraph(2, 4, { { 1, 0, 0, 2, 18 } });
  for (std::size_t output = 0; output < 18; ++output)
  {
    suspicious.replace(9 + 4 * 18 + 4 * output, 4, BigEndian(output == 16 ? 0 : 400 * 64, 4));
  }
  Settings settings{ "llmmse" };
  settings.weights = Loaded(WeightsFile({ { "annotation", everything }, { "screen", suspicious } }));
  const GreyImage picture = PhantomScan(SmallScanner()).speckled;
  EXPECT_TRUE(Plan(SourceOf(picture.Span()), {}, Settings{ "llmmse" }).Notes().empty());
  EXPECT_EQ(Plan(SourceOf(picture.Span()), {}, settings).Notes().size(), 1U);
}

TEST(Weights, AFileOfEachVersionOpens)
{
  Settings settings;
  settings.Set("weights", DESPECKLE_FORMATS "/version1.weights");
  std::ostringstream file;
  file << std::ifstream(DESPECKLE_FORMATS "/version1.weights", std::ios::binary).rdbuf();
  EXPECT_EQ(ChecksumOf(NetworksIn(file.str()).at(0).graph), 0x83a19bebb20a2ea4U);
  EXPECT_NE(settings.weights.GetHash(), Weights().GetHash());
  const GreyImage picture = PhantomScan(SmallScanner()).speckled;
  EXPECT_FALSE(Through(SourceOf(picture.Span()), settings).levels == picture.levels);
}
} // namespace
} // namespace despeckle::test
