#include "TestSupport.h"
#include "despeckleBilateral.h"
#include "despeckleBlocks.h"
#include "despeckleBytes.h"
#include "despeckleClosing.h"
#include "despeckleHaar.h"
#include "despeckleHaarWiener.h"
#include "despeckleRgb.h"
#include "despeckleThreshold.h"

namespace despeckle::test
{
namespace
{
using Check = std::function<void(const Plane & result, unsigned dimensions, Random &, Workspace &)>;

/** On each target, with results of many small sizes. */
void
ForManyBoxes(const Check & check, int count = 24)
{
  OnEachTarget([&] {
    Random    random(2);
    Workspace workspace;
    for (int trial = 0; trial < count; ++trial)
    {
      const Workspace::Scope scope(workspace);
      const unsigned         dimensions = 2 + trial % 2;
      check(workspace.NewPlane(RandomBox(random, dimensions)), dimensions, random, workspace);
    }
  });
}

TEST(Kernels, SeparableMeanMatchesTheDirectSum)
{
  ForManyBoxes([](const Plane & result, unsigned dimensions, Random & random, Workspace & workspace) {
    const Plane source = RandomPlane(result.box.Grown(AlongAxes(2, dimensions)), random, workspace);
    FilterSeparably(source, Taps::Mean(2), dimensions, result, workspace);
    const auto mean = [&](auto... at) {
      double sum = 0;
      for (const Index other : Positions(BoxAt({ at... }).Grown(AlongAxes(2, dimensions))))
      {
        sum += *source.At(other);
      }
      return sum / std::pow(5, dimensions);
    };
    EXPECT_LT(LargestError(result, mean), 1e-4);
  });
}

TEST(Kernels, PointwiseFunctionsMatchTheLibrary)
{
  ForManyBoxes([](const Plane & result, unsigned, Random & random, Workspace & workspace) {
    const Plane source = RandomPlane(result.box, random, workspace, -1, 4);
    Logarithm(source, 0.5F, result);
    EXPECT_LT(LargestError(result, [&](auto... at) { return std::log(std::max<double>(*source.At(at...), 0) + 0.5); }),
              1e-6);
    Exponential(source, 0.5F, result);
    EXPECT_LT(LargestError(result, [&](auto... at) { return std::exp(static_cast<double>(*source.At(at...))) - 0.5; }),
              1e-4);
    LookUp(GreyTable(0, 3, [](double level) { return level; }), source, result);
    EXPECT_LT(LargestError(result, [&](auto... at) { return std::clamp<double>(*source.At(at...), 0, 3); }), 3.0 / 64);
  });
}

TEST(Kernels, OperatorsMatchTheirEquations)
{
  ForManyBoxes([](const Plane & result, unsigned, Random & random, Workspace & workspace) {
    const Plane source = RandomPlane(result.box, random, workspace);
    const Plane scale = workspace.NewPlane(result.box);
    Fill(scale, 0.125F);
    const auto errorFrom = [&](double (*shrink)(double)) {
      return LargestError(result, [&](auto... at) {
        return std::copysign(8 * shrink(std::abs(*source.At(at...)) / 8.0), *source.At(at...));
      });
    };
    ShrinkWithDeadZone(source, scale, 5, 2, result);
    EXPECT_LT(errorFrom([](double u) { return u > 5 ? u - 2 : 0; }), 1e-4);
    ShrinkExponentially(source, scale, 5, 0.7F, result);
    EXPECT_LT(errorFrom([](double u) { return u < 5 ? u * std::exp(0.7 * (u - 5)) : u; }), 1e-4);
    ShrinkByPolynomial(source, scale, 5, result);
    EXPECT_LT(errorFrom([](double u) { return u < 5 ? u * u * u / 75 : u - 10.0 / 3; }), 1e-4);
  });
}

TEST(Kernels, BlockSumsSkipNaN)
{
  ForManyBoxes([](const Plane & source, unsigned dimensions, Random & random, Workspace & workspace) {
    for (const Index at : Positions(source.box))
    {
      *source.At(at) = random.Chance(0.2) ? NAN : static_cast<float>(random.Uniform());
    }
    const Index        block = CellOf(random.Integer(1, 6), dimensions);
    const Box          blocks = source.box.Cells(block);
    const BlockMoments moments{
      workspace.NewPlane(blocks), workspace.NewPlane(blocks), workspace.NewPlane(blocks), workspace.NewPlane(blocks)
    };
    SumBlocks(source, source.box, block, moments, workspace);
    int power = 0;
    for (const Plane & sums : { moments.counts, moments.sums, moments.squares, moments.cubes })
    {
      const auto direct = [&](auto... at) {
        double sum = 0;
        for (const Index pixel : Positions(BoxAt({ at... }).Pixels(block).Intersection(source.box)))
        {
          sum += std::isnan(*source.At(pixel)) ? 0 : std::pow(*source.At(pixel), power);
        }
        return sum;
      };
      EXPECT_LT(LargestError(sums, direct), 1e-4);
      ++power;
    }
  });
}

TEST(Kernels, InterpolatingBlocksRestoresASlope)
{
  ForManyBoxes([](const Plane & result, unsigned dimensions, Random & random, Workspace & workspace) {
    const Index block = CellOf(random.Integer(1, 8), dimensions);
    const auto  slope = [](double x, double y, double z) { return x - 2 * y + 3 * z; };
    const Plane blocks = workspace.NewPlane(BlocksAround(result.box, block));
    for (const Index at : Positions(blocks.box))
    {
      const auto centre = [&](unsigned axis) {
        return static_cast<double>(2 * at[axis] * block[axis] + block[axis] - 1) / 2;
      };
      *blocks.At(at) = static_cast<float>(slope(centre(0), centre(1), centre(2)));
    }
    InterpolateBlocks(blocks, block, result, workspace);
    EXPECT_LT(LargestError(result, slope), 1e-4);
  });
}

TEST(Kernels, AZoneFieldIsLinearBetweenNodesAndLevelOutside)
{
  ForManyBoxes([](const Plane & result, unsigned, Random &, Workspace & workspace) {
    Fill(result, 2);
    MultiplyByField({ { 2, 2, 2 }, { 41, 9, 5 }, { 0, 40, 8, 48, 4, 44, 12, 52 } }, result, result, workspace);
    const auto sum = [](double x, double y, double z) {
      return 2 * (std::clamp(x, 0.0, 40.0) + std::clamp(y, 0.0, 8.0) + std::clamp(z, 0.0, 4.0));
    };
    EXPECT_LT(LargestError(result, sum), 1e-4);
  });
}

TEST(Kernels, BytesAreRoundedAndClampedAndNeverOverrun)
{
  OnEachTarget([] {
    for (Coordinate count = 1; count <= 40; ++count)
    {
      const std::vector<std::uint8_t> originals(count, 100);
      std::vector<std::uint8_t>       mask(count, 1);
      mask[count / 2] = 0;
      std::vector<float>        filtered(count + MaximumLanes);
      std::vector<std::uint8_t> expected(count + 1, 77);
      for (Coordinate x = 0; x < count; ++x)
      {
        filtered[x] = std::array{ -900.0F, 900.0F, 11.2F, 10.6F, NAN }[x % 5];
        expected[x] = mask[x] == 0 ? 100 : std::array<std::uint8_t, 5>{ 0, 255, 56, 55, 100 }[x % 5];
      }
      std::vector<std::uint8_t> result(count + 1, 77);
      BlendBytes(originals.data(), mask.data(), filtered.data(), 0.5F, count, result.data());
      EXPECT_EQ(result, expected);
    }
  });
}

TEST(Kernels, AFusedHaarLevelEqualsItsThreeStages)
{
  ForManyBoxes([](const Plane & fused, unsigned, Random & random, Workspace & workspace) {
    const Coordinate             step = Coordinate{ 1 } << random.Integer(0, 4);
    const Window                 window{ 1, step, 2 };
    const Box                    weighed = fused.box.Grown(AlongAxes(2 * step, 2), AlongAxes(step, 2));
    const Box                    analysed = weighed.Grown(window.Margin());
    const GreyTable              byGrey(0, 100, [](double level) { return 1 / (1 + level); });
    const std::vector<ZoneField> fields{ { { 2, 2, 1 }, { 40, 9, 1 }, { 0.1F, 0.2F, 0.05F, 0.3F } },
                                         { { 3, 1, 1 }, { 50, 9, 1 }, { 0.2F, 0.01F, 0.1F } },
                                         { { 1, 1, 1 }, { 1, 1, 1 }, { 0.1F } } };
    NoisyHaarLevel               level{ step,
                          RandomPlane(analysed.Grown({}, AlongAxes(step, 2)), random, workspace),
                          RandomPlane(weighed, random, workspace),
                          fields.data(),
                          &byGrey,
                          RandomPlane(weighed, random, workspace, 0, 100),
                          {} };
    std::array<Plane, 4>         bands{
      Plane(), workspace.NewPlane(analysed), workspace.NewPlane(analysed), workspace.NewPlane(analysed)
    };
    AnalyzeHaar(level.source, step, bands.data());
    bands[0] = level.low;
    const Plane precision = workspace.NewPlane(weighed);
    LookUp(byGrey, level.levels, precision);
    std::array<Plane, 3> evidence;
    for (unsigned band = 0; band < 3; ++band)
    {
      evidence[band] = RandomPlane(weighed, random, workspace, 0, 1);
      level.evidence[band] = { workspace.NewPlane(weighed), 0.8F };
      Copy(evidence[band], level.evidence[band].plane);
      const Plane scaled = workspace.NewPlane(weighed);
      ApplyWienerGain(
        { bands[band + 1], &fields[band], precision }, window, { evidence[band], 0.8F }, scaled, workspace);
      bands[band + 1] = scaled;
    }
    const Plane staged = workspace.NewPlane(fused.box);
    SynthesizeHaar(bands.data(), step, staged, workspace);

    const Plane   result = random.Integer(0, 1) == 0 ? fused : level.low.Moved(AlongAxes(2 * step, 2)).Part(fused.box);
    const auto    cut = [&] { return std::max<Coordinate>(random.Integer(-30, 60), 0); };
    const Outline outline = random.Integer(0, 1) == 0 ? Outline() : Outline{ cut(), cut(), cut(), cut() };
    FilterHaarLevel(level, outline, result, workspace);
    const auto errorWithinOutline = [&](const Plane & found, const Plane & expected) {
      for (const Index row : Rows(found.box))
      {
        const auto [first, end] = outline.Columns(found.box, row[1]);
        std::copy_n(expected.At(row), first, found.At(row));
        std::copy(expected.At(row) + end, expected.At(row) + found.box.Size(0), found.At(row) + end);
      }
      return LargestError(found, [&](auto... at) { return *expected.At(at...); });
    };
    EXPECT_EQ(errorWithinOutline(result, staged), 0);
    for (unsigned band = 0; band < 3; ++band)
    {
      EXPECT_EQ(errorWithinOutline(level.evidence[band].plane, evidence[band]), 0);
    }
  });
}

TEST(Kernels, ColourRowsMatchTheirEquations)
{
  ForManyBoxes([](const Plane & plane, unsigned, Random & random, Workspace &) {
    const Coordinate count = plane.box.Count();
    const auto       bytes = [&](Coordinate channels) {
      std::vector<std::uint8_t> row(channels * count);
      std::generate(row.begin(), row.end(), [&] { return random.Integer(0, 255); });
      return row;
    };
    const auto pixels = bytes(3);
    const auto wanted = bytes(1);
    auto       luma = bytes(1);
    auto       distances = bytes(1);
    auto       rgb = bytes(3);
    auto       changed = pixels;
    YbrToRgb(pixels.data(), count, false, rgb.data());
    ComputeLuma(pixels.data(), count, luma.data());
    DistancesFromGrey(pixels.data(), luma.data(), count, distances.data());
    AddChange(luma.data(), wanted.data(), count, changed.data());
    for (Coordinate k = 0; k < count; ++k)
    {
      const std::uint8_t * own = &pixels[3 * k];
      const double         blue = own[1] - 128;
      const double         red = own[2] - 128;
      const std::array     tints{ 1.402 * red, -0.344136 * blue - 0.714136 * red, 1.772 * blue };
      int                  furthest = 0;
      for (Coordinate channel = 0; channel < 3; ++channel)
      {
        ASSERT_NEAR(rgb[3 * k + channel], std::clamp(own[0] + tints[channel], 0.0, 255.0), 0.51);
        ASSERT_EQ(changed[3 * k + channel], std::clamp(own[channel] + wanted[k] - luma[k], 0, 255));
        furthest = std::max(furthest, std::abs(own[channel] - luma[k]));
      }
      ASSERT_NEAR(luma[k], 0.299 * own[0] + 0.587 * own[1] + 0.114 * own[2], 1);
      ASSERT_EQ(distances[k], furthest);
    }
  });
}

TEST(Kernels, ExactBilateralMatchesItsEquation)
{
  const auto check = [](const Plane & result, unsigned dimensions, Random & random, Workspace & workspace) {
    const Bilateral filter({ dimensions, 0.6, 30, -100, 100, true });
    const Plane     source = RandomPlane(result.box.Grown(AlongAxes(filter.Halo(), dimensions)), random, workspace);
    filter.Apply(source, result, workspace);
    const auto direct = [&](Coordinate x, Coordinate y, Coordinate z) {
      double weights = 0;
      double sum = 0;
      for (const auto [dx, dy, dz] : Positions(BoxAt({}).Grown(AlongAxes(2, dimensions))))
      {
        const double value = *source.At(x + dx, y + dy, z + dz);
        const double weight = std::exp(-static_cast<double>(dx * dx + dy * dy + dz * dz) / 0.72 -
                                       std::pow(value - *source.At(x, y, z), 2) / 1800);
        weights += weight;
        sum += weight * value;
      }
      return sum / weights;
    };
    EXPECT_LT(LargestError(result, direct), 1e-3);
  };
  ForManyBoxes(check, 6);
}

TEST(Kernels, TheBilateralGridIsCloseToTheExactFilter)
{
  double     deviation = 0;
  const auto check = [&](const Plane & result, unsigned dimensions, Random & random, Workspace & workspace) {
    const Bilateral grid({ dimensions, deviation, 12, 0, 255, false });
    // An edge of 100 under noise of deviation 10.
    const Plane source =
      RandomPlane(result.box.Grown(AlongAxes(grid.Halo() + 2, dimensions)), random, workspace, 50, 85);
    for (const Index at : Positions(source.box))
    {
      *source.At(at) += at[0] + at[1] > 20 ? 100.0F : 0.0F;
    }
    const Plane exact = workspace.NewPlane(result.box);
    Bilateral({ dimensions, deviation, 12, 0, 255, true }).Apply(source, exact, workspace);
    grid.Apply(source, result, workspace);
    // The grid rounds levels to cells of one range deviation, which may move a pixel by a third of one.
    EXPECT_LT(LargestError(result, [&](auto... at) { return *exact.At(at...); }), 4) << deviation;
    double squares = 0;
    for (const Index at : Positions(result.box))
    {
      squares += std::pow(*result.At(at) - *exact.At(at), 2);
    }
    EXPECT_LT(squares / static_cast<double>(result.box.Count()), 1) << deviation;
  };
  // Either side of each step in the size of a cell. The second box is a volume, whose exact filter is slow.
  for (const double next : { 0.8, 1.09, 1.11, 1.3, 1.49, 1.5, 1.8, 2.19, 2.21, 2.49, 2.5, 3.29, 3.49, 4.0 })
  {
    deviation = next;
    ForManyBoxes(check, deviation < 2 ? 2 : 1);
  }
}

TEST(Kernels, ClosingIsTheLeastOfTheLargest)
{
  ForManyBoxes([](const Plane & result, unsigned dimensions, Random & random, Workspace & workspace) {
    const unsigned axis = random.Integer(0, static_cast<int>(dimensions) - 1);
    const Plane    source = RandomPlane(result.box.Grown(AlongAxis(ClosingReach, axis)), random, workspace);
    CloseAlong(source, axis, result);
    const auto closed = [&](auto... at) {
      const auto value = [&](Coordinate away) {
        return *source.At(BoxAt({ at... }).Shifted(AlongAxis(away, axis)).lower);
      };
      const auto largest = [&](Coordinate away) { return std::max({ value(away - 1), value(away), value(away + 1) }); };
      return std::min({ largest(-1), largest(0), largest(1) });
    };
    EXPECT_EQ(LargestError(result, closed), 0);
  });
}
} // namespace
} // namespace despeckle::test
