// Writes training examples for the learned filter's 3D network, as Example.h describes.
#include "Example.h"
#include "RandomScan.h"
#include "WriteSeeds.h"
#include "despeckleBlocks.h"
#include "despeckleVolumeFeatures.h"

int
main(int count, char ** words)
{
  using namespace despeckle;
  const std::vector<GreyImage> anatomies = training::ReadAnatomies();
  return training::WriteSeeds(count, words, [&](Random & random) {
    training::Volume  volume = training::RandomVolume(random, anatomies);
    training::Example example(std::move(volume.scan));
    if (!example.Model().HasSpeckle())
    {
      return;
    }
    const VolumeFeatures features(
      example.Model(), volume.spacing, example.Bounds().upper, random.LogUniform(0.88, 1.12));
    Workspace     workspace;
    const ByteMap inputs =
      ByteMap::New(example.Bounds().Cells(features.Block()).Cells(Cube), VolumeFeatures::Channels, workspace);
    const VolumeFeatures::Planes planes =
      features.Compute(example.Load(features.Block(), 24, workspace), inputs, workspace);
    const Plane mean = workspace.NewPlane(inputs.box.Pixels(Cube));
    InterpolateBlocks(planes.means, VolumeFeatures::MeanCell, mean, workspace);
    example.Write(features, inputs, planes.samples, mean, workspace);
  });
}
