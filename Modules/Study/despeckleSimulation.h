#ifndef despeckleSimulation_h
#define despeckleSimulation_h

#include "despeckleFileError.h"

#include <vector>

namespace despeckle
{
struct SimulationOptions
{
  unsigned width{ 640 };
  unsigned height{ 480 };
  /** 0 is one for a file, and a few for a study's clip. */
  unsigned frames{};
  unsigned seed{ 1 };
  bool     linearProbe{};
  bool     colour{};
  /** Without the text, calipers and trace of a scanner's screen. */
  bool bare{};
  bool overwrite{};
};

/** Writes a phantom scan and its truth, and returns the paths. A name that ends as an image's or in .dcm gets a picture
 * or a clip, with the truth beside it. Any other is a folder, which gets a DICOM study. Throws FileErrors. */
std::vector<fs::path>
WriteSimulation(const fs::path & output, const SimulationOptions & options);
} // namespace despeckle

#endif
