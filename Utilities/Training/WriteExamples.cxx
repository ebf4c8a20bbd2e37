// Writes training examples to standard output, as float32. Each is its height and width in squares of 2 x 2 samples,
// and then for each square the network's inputs, the four heights that it should return, and 1 if it lies in the scan.
#include "RandomScan.h"
#include "WriteSeeds.h"
#include "despeckleLearnedFeatures.h"
#include "despeckleSurvey.h"
#include "despeckleTileLoader.h"

namespace
{
using namespace despeckle;

std::vector<float>
MakeExample(Random & random)
{
  const Scan scan = training::RandomScan(random);
  const Box  picture = scan.truth.Bounds();
  const auto masked = [&](const GreyImage & levels) { return Masked{ levels.Span(), scan.inside.Span() }; };
  Survey     survey({ picture, 2, true, [&](const Box &) { return masked(scan.speckled); }, std::nullopt });
  if (!survey.Model().HasSpeckle())
  {
    return {};
  }
  const LearnedFeatures features(survey.Model(), LearnedFeatures::BlockForTraining(survey.Model()), picture.upper, 1);
  const Index &         block = features.Block();
  // As wide as a crop sees, so that gaps are filled as they are in use.
  const Index halo{ 64 * block[0], 64 * block[1], 0 };
  Workspace   workspace;
  const auto  load = [&](const GreyImage & levels) {
    const Masked input = masked(levels);
    return TileLoader(input, picture, picture, halo, workspace).Load(picture, workspace);
  };
  const Box                     squares = picture.Cells({ 2 * block[0], 2 * block[1], 1 });
  const LearnedFeatures::Planes planes = features.Compute(load(scan.speckled), squares, workspace);
  const Plane                   truth = features.Shrink(load(scan.truth), planes.heights.box, workspace);

  std::vector<float> example{ static_cast<float>(squares.Size(1)), static_cast<float>(squares.Size(0)) };
  for (const auto [x, y, z] : Positions(squares))
  {
    const float * inputs = planes.inputs.At(LearnedFeatures::Channels * x, y, z);
    example.insert(example.end(), inputs, inputs + LearnedFeatures::Channels);
    for (Coordinate k = 0; k < 4; ++k)
    {
      const Index at{ 2 * x + k % 2, 2 * y + k / 2, z };
      const float passedBy = *planes.heights.At(at) - inputs[k];
      example.push_back((*truth.At(at) - *planes.mean.At(at)) / features.Deviation() - passedBy);
    }
    example.push_back(scan.inside.At(2 * x * block[0], 2 * y * block[1]));
  }
  return example;
}
} // namespace

int
main(int count, char ** words)
{
  return training::WriteSeeds(count, words, [](Random & random) { training::Write(MakeExample(random)); });
}
