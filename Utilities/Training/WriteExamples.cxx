// Writes training examples to standard output. Each is its height and width in squares of 2 x 2 samples as int32, the
// network's input bytes, and then six float32 for each square: the four heights that the network should return, whether
// the square lies in the scan, and whether its truth is flat.
// Standard input gives real scans without their speckle, each as its height and width and then its levels, in float32.
#include "RandomScan.h"
#include "WriteSeeds.h"
#include "despeckleLearnedFeatures.h"
#include "despeckleSurvey.h"
#include "despeckleTileLoader.h"

namespace
{
using namespace despeckle;

std::vector<GreyImage>
ReadAnatomies()
{
  const auto read = [](auto & values) {
    return static_cast<bool>(std::cin.read(reinterpret_cast<char *>(values.data()),
                                           static_cast<std::streamsize>(values.size() * sizeof(float))));
  };
  std::vector<GreyImage> pictures;
  for (std::array<float, 2> size{}; read(size);)
  {
    read(pictures.emplace_back(GreyImage::OfSize(std::lround(size[1]), std::lround(size[0]))).levels);
  }
  return pictures;
}

/** The filter takes an envelope's logarithm, and restores the mean afterwards. */
void
TakeLogarithms(Scan & scan, float offset)
{
  double shortfall = 0;
  double count = 0;
  for (const auto [x, y, z] : Positions(scan.truth.Bounds()))
  {
    scan.speckled.At(x, y) = std::log(std::max(scan.speckled.At(x, y), 0.0F) + offset);
    scan.truth.At(x, y) = std::log(std::max(scan.truth.At(x, y), 0.0F) + offset);
    shortfall += scan.inside.At(x, y) != 0 ? scan.truth.At(x, y) - scan.speckled.At(x, y) : 0;
    count += scan.inside.At(x, y);
  }
  for (float & level : scan.truth.levels)
  {
    level -= static_cast<float>(shortfall / count);
  }
}

constexpr Coordinate FlatReach = 6;

bool
IsFlat(const Plane & truth, const Index & at, float tolerance)
{
  for (const Coordinate away : { -FlatReach, -FlatReach / 3, FlatReach / 3, FlatReach })
  {
    for (const float level : { *truth.At(at[0] + away, at[1], 0), *truth.At(at[0], at[1] + away, 0) })
    {
      if (std::abs(level - *truth.At(at)) > tolerance)
      {
        return false;
      }
    }
  }
  return true;
}

void
WriteExample(Scan scan, Random & random)
{
  const Box    picture = scan.truth.Bounds();
  const auto   masked = [&](const GreyImage & levels) { return Masked{ levels.Span(), scan.inside.Span() }; };
  Survey       survey({ picture, 2, true, [&](const Box &) { return masked(scan.speckled); }, std::nullopt });
  SpeckleModel model = survey.Model();
  if (!model.HasSpeckle())
  {
    return;
  }
  if (model.IsLinear())
  {
    const auto offset = static_cast<float>(model.GetTypicalLevel() / 100);
    model = survey.InLogarithms(offset).Model();
    TakeLogarithms(scan, offset);
  }
  // On real scans the model errs more than on these.
  const LearnedFeatures features(
    model, LearnedFeatures::BlockForTraining(model), picture.upper, random.LogUniform(0.9, 1.1));
  const Index & block = features.Block();
  // As wide as a crop sees, so that gaps are filled as they are in use.
  const Index halo{ 96 * block[0], 96 * block[1], 0 };
  Workspace   workspace;
  const auto  load = [&](const GreyImage & levels) {
    const Masked input = masked(levels);
    return TileLoader(input, picture, picture, halo, workspace).Load(picture, workspace);
  };
  const Box                     squares = picture.Cells({ 2 * block[0], 2 * block[1], 1 });
  const ByteMap                 inputs = ByteMap::New(squares, LearnedFeatures::Channels, workspace);
  const LearnedFeatures::Planes planes = features.Compute(load(scan.speckled), inputs, workspace);
  const Plane truth = features.Shrink(load(scan.truth), planes.heights.box.Grown(AlongAxes(FlatReach, 2)), workspace);

  std::vector<float> targets;
  for (const auto [x, y, z] : Positions(squares))
  {
    for (Coordinate k = 0; k < 4; ++k)
    {
      constexpr float tallest = LearnedFeatures::TallestHeight;
      const Index     at{ 2 * x + k % 2, 2 * y + k / 2, z };
      const float     passedBy = *planes.heights.At(at) - std::clamp(*planes.heights.At(at), -tallest, tallest);
      targets.push_back((*truth.At(at) - *planes.mean.At(at)) / features.Deviation() - passedBy);
    }
    targets.push_back(scan.inside.At(2 * x * block[0], 2 * y * block[1]));
    targets.push_back(IsFlat(truth, { 2 * x, 2 * y, z }, 0.15F * features.Deviation()) ? 1 : 0);
  }
  training::Write(
    std::vector{ static_cast<std::int32_t>(squares.Size(1)), static_cast<std::int32_t>(squares.Size(0)) });
  training::Write(std::vector<std::uint8_t>(inputs.first, inputs.first + squares.Count() * inputs.channels));
  training::Write(targets);
}
} // namespace

int
main(int count, char ** words)
{
  const std::vector<GreyImage> anatomies = ReadAnatomies();
  return training::WriteSeeds(
    count, words, [&](Random & random) { WriteExample(training::RandomScan(random, anatomies), random); });
}
