#include "Series.h"

#include <numeric>

namespace despeckle::test
{
namespace
{
/** A wavy sheet, a vessel and a row of small bodies, in tissue that fades with depth. */
double
Organ(double x, double y, double z)
{
  if (std::hypot(y - 50 - 0.1 * x, z - 30) < 5)
  {
    return -30;
  }
  const bool inBody = std::hypot(std::fmod(x + 240, 24) - 12, y - 36, std::fmod(z + 240, 24) - 12) < 4;
  return 3 - 0.12 * y + (std::abs(y - 18 - 4 * std::sin(x / 11) - 0.1 * z) < 1.2 ? 12 : 0) + (inBody ? 8 : 0);
}

Scan
VolumeScan(const Body & body, double pulse = 0.8, const Index & size = { 83, 70, 60 })
{
  Scanner scanner = SmallScanner(size[0], size[1]);
  scanner.slices = size[2];
  scanner.pulseLength = pulse;
  scanner.beamWidth = 1.6 * pulse;
  scanner.sliceWidth = 2 * pulse;
  Random random(1);
  return SimulateVolume(body, scanner, random);
}

Settings
Named(const char * method)
{
  return { method };
}

/** x becomes y, y becomes z, and z becomes x. */
GreyImage
Turned(const GreyImage & volume)
{
  GreyImage turned = GreyImage::OfSize(volume.size[2], volume.size[0], volume.size[1]);
  for (const auto [x, y, z] : Positions(volume.Bounds()))
  {
    turned.At({ z, x, y }) = volume.At({ x, y, z });
  }
  return turned;
}

TEST(Volume, AutoBeatsLlmmseAndItsOwnSlicesWithTheBeamAlongAnyAxis)
{
  Scan                scan = VolumeScan(Organ);
  std::vector<double> errors;
  double              bySlices = 0;
  for (int turn = 0; turn < 3; ++turn)
  {
    const Source source = SourceOf(scan.speckled.Span());
    errors.push_back(RmsDifference(Through(source, {}), scan.truth));
    EXPECT_LT(errors.back(), 0.85 * RmsDifference(Through(source, Named("llmmse")), scan.truth)) << turn;
    bySlices += RmsDifference(Through(ClipOf(scan.speckled), Named("learned")), scan.truth);
    EXPECT_NEAR(errors.back() / errors[0], 1, 0.06);
    scan = { Turned(scan.speckled), Turned(scan.truth), {} };
  }
  EXPECT_LT(errors[0] + errors[1] + errors[2], 0.92 * bySlices);
}

TEST(Volume, LearnedInventsNothingInUniformSpeckle)
{
  for (const double pulse : { 0.5, 1.0, 2.0 })
  {
    // A thousandth of the volume has to be more than one speckle, or a single chance blob decides.
    const Index     size = pulse > 1 ? Index{ 166, 140, 120 } : Index{ 83, 70, 60 };
    const Scan      scan = VolumeScan([](double, double, double) { return 0.0; }, pulse, size);
    const GreyImage result = Through(SourceOf(scan.speckled.Span()), {});
    const double    limit = 0.6 * RmsDifference(scan.speckled, scan.truth);
    const auto      beyond =
      std::inner_product(result.levels.begin(),
                         result.levels.end(),
                         scan.truth.levels.begin(),
                         Coordinate{},
                         std::plus<>(),
                         [=](float level, float truth) { return std::abs(level - truth) > limit ? 1 : 0; });
    EXPECT_LE(beyond * 1000, result.Bounds().Count()) << pulse;
  }
}

TEST(Volume, BrightTissueInADarkVolumeKeepsNoSpecks)
{
  Scan scan = VolumeScan([](double, double y, double) { return y < 28 ? 8.0 : -12.0; });
  // A grey map that leaves little of the dark tissue's speckle.
  for (float & level : scan.speckled.levels)
  {
    level = 255 / (1 + std::exp((125 - level) / 22));
  }
  const GreyImage result = Through(SourceOf(scan.speckled.Span()), {});
  const Box       bright{ { 1, 0, 0 }, { 82, 20, 60 } };
  Coordinate      specks = 0;
  for (const auto [x, y, z] : Positions(bright))
  {
    const float beside = (result.At({ x - 1, y, z }) + result.At({ x + 1, y, z })) / 2;
    specks += std::abs(result.At({ x, y, z }) - beside) > 5 ? 1 : 0;
  }
  EXPECT_LE(specks * 1000, bright.Count());
}

TEST(Volume, ThreadsAndSlabsChangeNoBit)
{
  for (const double pulse : { 0.8, 1.8 })
  {
    const Scan        scan = VolumeScan(Organ, pulse, { 83, 70, 270 });
    const Source      source = SourceOf(scan.speckled.Span());
    const PixelBuffer mask(scan.truth.Bounds());
    FillBytes(mask.Span(), scan.truth.Bounds().Grown({ -9, 0, -21 }), 1);
    const Masking masking = MaskingBy(SourceOf(mask.Span()), source);
    EXPECT_TRUE(Through(source, {}, masking).levels == Through(source, {}, masking, 3, 7).levels) << pulse;
  }
}

TEST(Volume, LayersAcrossSlicesThatAreFarApartAreNotTakenForSpeckle)
{
  const auto              layered = [](double, double, double z) { return 9 * std::sin(z / 3); };
  const Scan              scan = VolumeScan(layered, 0.8, { 83, 70, 120 });
  std::vector<Coordinate> kept(24);
  std::generate(kept.begin(), kept.end(), [z = -5]() mutable { return z += 5; });
  const GreyImage thick = Picked(scan.speckled, kept);
  const GreyImage truth = Picked(scan.truth, kept);
  Source          source = SourceOf(thick.Span());
  source.geometry.spacing = { 0.4, 0.4, 2 };
  const double speckle = RmsDifference(thick, truth);
  for (const char * method : { "auto",
                               "llmmse",
                               "wavelet-shrinkage",
                               "wavelet-bilateral",
                               "block-fusion",
#ifndef DESPECKLE_WITHOUT_ITK
                               "gaussian",
                               "median",
#endif
                               "lee",
                               "tv" })
  {
    EXPECT_LT(RmsDifference(Through(source, Named(method)), truth), 0.5 * speckle) << method;
  }
  // An array does not say how far apart they are.
  const auto model =
    Plan(SourceOf(thick.Span()), { Masking::Mode::None }, Settings()).LargestView().chain.Model().value();
  EXPECT_EQ(model.GetDimension(), 3U);
  EXPECT_NEAR(model.GetDeviation(model.GetTypicalLevel()) / speckle, 1, 0.15);
}

TEST(Volume, AFewSlicesOrAPicturesModelGetTheNetworkForPictures)
{
  const Scan      scan = VolumeScan(Organ, 0.8, { 83, 70, 3 });
  const GreyImage bySlices = Through(ClipOf(scan.speckled), Named("learned"));
  EXPECT_LT(RmsDifference(Through(SourceOf(scan.speckled.Span()), {}), scan.truth),
            1.1 * RmsDifference(bySlices, scan.truth));
  Settings given = Named("learned");
  given.model = ModelOf(scan.speckled);
  EXPECT_TRUE(Through(SourceOf(scan.speckled.Span()), given).levels == bySlices.levels);
  given.method = "auto";
  EXPECT_TRUE(Through(SourceOf(scan.speckled.Span()), given).levels == bySlices.levels);
}
} // namespace
} // namespace despeckle::test
