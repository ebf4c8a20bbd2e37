// Writes simulated scans that fill their picture to standard output. Each is its height and width as int32, and then
// its grey levels as bytes. Standard input gives real anatomy, as Example.h describes.
#include "Example.h"
#include "RandomScan.h"
#include "WriteSeeds.h"

int
main(int count, char ** words)
{
  using namespace despeckle;
  const std::vector<GreyImage> anatomies = training::ReadAnatomies();
  return training::WriteSeeds(count, words, [&](Random & random) {
    const auto isUsable = [](const Scan & scan) {
      const auto & inside = scan.inside.Bytes();
      return std::find(inside.begin(), inside.end(), 0) == inside.end() &&
             *std::max_element(scan.speckled.levels.begin(), scan.speckled.levels.end()) <= 255 &&
             !std::equal(scan.speckled.levels.begin(),
                         scan.speckled.levels.end(),
                         scan.truth.levels.begin(),
                         [](float level, float truth) { return std::abs(level - truth) < 8; });
    };
    Scan scan = training::RandomScan(random, anatomies);
    while (!isUsable(scan))
    {
      scan = training::RandomScan(random, anatomies);
    }
    const Index & size = scan.speckled.size;
    training::Write(std::vector{ static_cast<std::int32_t>(size[1]), static_cast<std::int32_t>(size[0]) });
    training::Write(std::vector<std::uint8_t>(scan.speckled.levels.begin(), scan.speckled.levels.end()));
  });
}
