#include "TestSupport.h"
#include "despeckleBandNoise.h"

#include <fstream>
#include <sstream>

namespace despeckle::test
{
namespace
{
TEST(SpeckleModel, WhiteNoiseHasItsDeviationInEveryBand)
{
  Random    random(5);
  GreyImage picture = GreyImage::OfSize(512, 384);
  for (float & value : picture.levels)
  {
    value = static_cast<float>(100 + 10 * random.Normal());
  }
  const SpeckleModel model = ModelOf(picture);
  EXPECT_NEAR(model.GetDeviation(100), 10, 0.3);
  EXPECT_LT(model.GetGrain(0), 0.9);
  const auto deviations = MeanBandDeviations(model);
  for (unsigned level = 0; level < 4; ++level)
  {
    for (const double deviation : deviations[level])
    {
      EXPECT_NEAR(deviation, 10, 1.2) << level;
    }
  }
}

TEST(SpeckleModel, MeasuresSpeckleAndNotAnatomy)
{
  for (const double pulse : { 0.6, 1.0, 1.8 })
  {
    const Scanner      scanner = ScannerWithPulse(pulse);
    const Scan         plain = UniformScan(scanner);
    const SpeckleModel model = ModelOf(PhantomScan(scanner).speckled);
    EXPECT_NEAR(model.GetDeviation(plain.truth.At(9, 9)) / RmsDifference(plain.speckled, plain.truth), 1, 0.1) << pulse;
    // The intensity's correlation is a Gaussian of the pulse's deviation.
    EXPECT_NEAR(model.GetGrain(1) / (1.76 * pulse), 1, 0.25);
    EXPECT_NEAR(model.GetGrain(0) / model.GetGrain(1), 2, 0.5);
    EXPECT_FALSE(model.IsLinear());
  }
}

TEST(SpeckleModel, BlackMarginsDoNotPullItDown)
{
  const GreyImage tissue = UniformScan(SmallScanner(160, 256)).speckled;
  GreyImage       framed = GreyImage::OfSize(640, 256);
  for (const auto [x, y, z] : Positions(tissue.Bounds()))
  {
    framed.At(x + 240, y) = tissue.At(x, y);
  }
  const SpeckleModel model = ModelOf(tissue);
  EXPECT_NEAR(
    ModelOf(framed).GetDeviation(model.GetTypicalLevel()) / model.GetDeviation(model.GetTypicalLevel()), 1, 0.15);
}

TEST(SpeckleModel, FollowsTheBeamAsItWidensWithDepth)
{
  Scanner scanner = SmallScanner(384, 512);
  scanner.beamSpread = 1.2;
  const ZoneField across = BandVariances(ModelOf(UniformScan(scanner).speckled), Wavelet("haar"), 1, {})[0][1];
  EXPECT_GT(across.values.front(), 1.6 * across.values.back());
}

TEST(SpeckleModel, CoarseBandsHaveTheirTrueStrengthAwayFromTheFocus)
{
  Scanner scanner = SmallScanner(640, 512);
  scanner.defocus = 0.9;
  scanner.sideLobes = 0.15;
  const Scan scan = UniformScan(scanner);
  const auto variances = BandVariances(ModelOf(scan.speckled), Wavelet("haar"), 4, {});
  for (unsigned level = 3; level <= 4; ++level)
  {
    // Haar's coefficient is half the difference of the means of two halves of a square.
    const Coordinate half = StepOf(level);
    const Box        squares = Box::OfSize(640 / half - 1, 256 / half);
    double           variance = 0;
    for (const auto [x, y, z] : Positions(squares))
    {
      const Box left = Box::OfSize(half, 2 * half).Shifted({ x * half, 2 * y * half, 0 });
      variance += std::pow(MeanDifference(scan.speckled, scan.truth, 1, left) -
                             MeanDifference(scan.speckled, scan.truth, 1, left.Shifted({ half, 0, 0 })),
                           2) /
                  4;
    }
    EXPECT_NEAR(std::sqrt(MeanOf(variances[level - 1][1]) * static_cast<double>(squares.Count()) / variance), 1, 0.07)
      << level;
  }
}

TEST(SpeckleModel, AnEnvelopeIsLinearWithRayleighContrast)
{
  Scanner scanner = SmallScanner(512, 384);
  scanner.envelope = true;
  const SpeckleModel model = ModelOf(ScanOf([](double x, double) { return x / 20 - 12; }, scanner).speckled);
  EXPECT_TRUE(model.IsLinear());
  for (const double level : { 100.0, 1000.0, 20000.0 })
  {
    EXPECT_NEAR(model.GetDeviation(level) / level, 0.52, 0.08) << level;
  }
}

TEST(SpeckleModel, APlainEnvelopeIsLinearAtEverySpeckleSize)
{
  for (const double pulse : { 0.5, 1.0, 2.0, 3.0, 4.0 })
  {
    Scanner scanner = ScannerWithPulse(pulse);
    scanner.envelope = true;
    EXPECT_TRUE(ModelOf(UniformScan(scanner).speckled).IsLinear()) << pulse;
  }
}

TEST(SpeckleModel, BrightFibresLowerTheHomogeneity)
{
  Scanner scanner = SmallScanner(384, 384);
  scanner.looks = 4;
  scanner.white = 40;
  const auto fibres = [](double x, double y) {
    return std::sin(y / 2.1 + std::sin(x / 31)) + std::sin(x / 13 + y / 5.3) > 1.2 ? 14.0 : 0.0;
  };
  EXPECT_LT(ModelOf(ScanOf(fibres, scanner).speckled).GetHomogeneity(), 0.6);
  EXPECT_GT(ModelOf(UniformScan(scanner).speckled).GetHomogeneity(), 0.9);
}

TEST(SpeckleModel, SavingAndLoadingChangesNothing)
{
  for (const SpeckleModel & model : { ModelOf(PhantomScan(SmallScanner()).speckled), SpeckleModel() })
  {
    std::stringstream text;
    model.Save(text);
    const SpeckleModel loaded = SpeckleModel::Load(text);
    EXPECT_EQ(loaded, model);
    EXPECT_EQ(loaded.GetValues().deviations, model.GetValues().deviations);
  }
}

std::string
Version1()
{
  std::ifstream stream(DESPECKLE_FORMATS "/version1.model");
  return { std::istreambuf_iterator<char>(stream), {} };
}

SpeckleModel
Parse(const std::string & text)
{
  std::istringstream stream(text);
  return SpeckleModel::Load(stream);
}

TEST(SpeckleModel, OpensFormatVersion1AsAnyEditorSavesIt)
{
  const SpeckleModel model = Parse(Version1());
  // White noise of deviation 10, which the grey curve doubles at level 200.
  EXPECT_NEAR(model.GetDeviation(100), 10, 1e-4);
  EXPECT_NEAR(model.GetDeviation(200), 20, 1e-4);
  EXPECT_EQ(model.GetGrain(0), 0.5);
  for (const char * lineEnd : { "\r\n", "\r", " \t\n\n" })
  {
    std::string text = "\xEF\xBB\xBF";
    for (const char letter : Version1())
    {
      text += letter == '\n' ? lineEnd : std::string(1, letter);
    }
    EXPECT_EQ(Parse(text), model);
  }
}

TEST(SpeckleModel, OpensFormatVersion2AndSavesEachVersionAsItself)
{
  std::ifstream      stream(DESPECKLE_FORMATS "/version2.model");
  const SpeckleModel model = SpeckleModel::Load(stream);
  EXPECT_EQ(model.GetValues().range, (std::array{ 20.0F, 240.0F }));
  EXPECT_NEAR(model.GetDeviation(200), 20, 1e-4);
  for (const auto & [each, start] : { std::pair(Parse(Version1()), "model 1\n"), { model, "model 2\n" } })
  {
    std::ostringstream text;
    each.Save(text);
    EXPECT_NE(text.str().find(start), std::string::npos);
    EXPECT_EQ(Parse(text.str()), each);
  }
}

TEST(SpeckleModel, OpensFormatVersion3AndTakesTheSpeckleOfEarlierOnesForRaw)
{
  std::ifstream      stream(DESPECKLE_FORMATS "/version3.model");
  const SpeckleModel model = SpeckleModel::Load(stream);
  EXPECT_EQ(model.GetRawness(), 0.25);
  EXPECT_NEAR(model.GetDeviation(200), 20, 1e-4);
  EXPECT_EQ(Parse(SavedText(model)).GetRawness(), 0.25);
  EXPECT_EQ(Parse(Version1()).GetRawness(), 1);
}

TEST(SpeckleModel, RefusesDamagedTextAndSaysWhy)
{
  for (const auto & [from, to, cause] : { std::array{ "model 1", "model 4", "version 4" },
                                          { "model 1", "model 2", "range" },
                                          { "\nend", "", "the file ends" },
                                          { "0.5 0.5", "0,5 0,5", "line 8" },
                                          { "zone 10", "zone -1", "positive" },
                                          { "zones 2", "zones 3", "each zone" },
                                          { "grey 200", "grey 50", "must rise" },
                                          { "despeckle-model", "\xFF\xFE", "UTF-16" },
                                          { "compressed", "loud", "scale" } })
  {
    std::string text = Version1();
    text.replace(text.find(from), std::string(from).size(), to);
    try
    {
      Parse(text);
      ADD_FAILURE() << to;
    }
    catch (const std::invalid_argument & error)
    {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
  }
}
} // namespace
} // namespace despeckle::test
