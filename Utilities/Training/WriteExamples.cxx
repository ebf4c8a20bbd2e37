// Writes training examples for the learned filter's 2D network, as Example.h describes.
#include "Example.h"
#include "RandomScan.h"
#include "WriteSeeds.h"
#include "despeckleBlocks.h"
#include "despeckleLearnedFeatures.h"

int
main(int count, char ** words)
{
  using namespace despeckle;
  const std::vector<GreyImage> anatomies = training::ReadAnatomies();
  return training::WriteSeeds(count, words, [&](Random & random) {
    training::Example    example(training::RandomScan(random, anatomies));
    const SpeckleModel & model = example.Model();
    if (!model.HasSpeckle())
    {
      return;
    }
    // On real scans the model errs more than on these.
    const LearnedFeatures features(
      model, LearnedFeatures::BlockForTraining(model), example.Bounds().upper, random.LogUniform(0.9, 1.1));
    Workspace     workspace;
    const ByteMap inputs =
      ByteMap::New(example.Bounds().Cells(features.Block()).Cells(Square), LearnedFeatures::Channels, workspace);
    // As wide as a crop sees, so that gaps are filled as they are in use.
    const LearnedFeatures::Planes planes =
      features.Compute(example.Load(features.Block(), 96, workspace), inputs, workspace);
    example.Write(features, inputs, planes.samples, planes.mean, workspace);
  });
}
