#ifndef despeckleScanner_h
#define despeckleScanner_h

#include "despeckleGreyImage.h"
#include "despeckleRandom.h"

#include <functional>
#include <optional>

namespace despeckle
{
/** How strongly the tissue at a place in the picture scatters, in dB over ordinary soft tissue. */
using Scene = std::function<double(double x, double y)>;

/** The same in a volume. */
using Body = std::function<double(double x, double y, double z)>;

/** How the tissue of a clip moves. */
struct Motion
{
  /** Where the tissue that a frame shows at x and y has its place in the scene. */
  std::function<std::array<double, 2>(double x, double y, double frame)> origin;
  /** The share of the speckle's power that lasts, with its tissue, from one frame to the next. */
  double persistence{};
};

/** A simulated scanner. Lengths are in pixels, and angles in radians. */
struct Scanner
{
  Coordinate width{ 640 };
  Coordinate height{ 480 };
  /** Of a volume, which the probe sweeps in parallel planes, and the deviation of the beam across them. */
  Coordinate slices{ 1 };
  double     sliceWidth{ 1.5 };
  /** Makes the slices the frames of a clip, and z their number. */
  std::optional<Motion> motion{};
  /** Of the sector; 0 is a linear probe that fills the picture. */
  double halfAngle{};
  /** The deviations of the echo's Gaussian envelope along the beam, and across it at half depth. */
  double pulseLength{ 1.0 };
  double beamWidth{ 2.2 };
  /** How much wider the beam is at the bottom than at the top, as a share of beamWidth. */
  double beamSpread{ 0.4 };
  /** How much wider still it is at the top and the bottom than at its focus, and how much longer the pulse gets. */
  double defocus{};
  double pulseSpread{};
  /** The amplitudes of the beam's side lobes and of the pulse's ringing, as shares of the main lobe's. */
  double sideLobes{};
  double ringing{};
  /** Of the beams of a linear probe, from straight down. */
  double beamAngle{};
  /** Pixels for each sample of a linear probe. The lengths above are then in samples. */
  double zoom{ 1 };
  /** How much further apart its lines are than its samples. */
  double lineSpacing{ 1 };
  /** The share of places that scatter. Well below 1, speckle is not fully developed. */
  double scattererDensity{ 1 };
  /** Independent views that are averaged, after compression or before it. */
  int    looks{ 1 };
  bool   compoundsPower{};
  double noiseFloor{ -28 };
  /** The receiver's noise is new in each line. This is its level in dB at the bottom, and its rise on the way there. */
  std::optional<double> receiverNoise{};
  double                receiverGain{};
  /** The level in dB that is shown as white, and the range below it. */
  double white{ 26 };
  double dynamicRange{ 58 };
  double gamma{ 1.4 };
  /** From 0 to 1: bends the grey map into an S. */
  double greyBend{};
  /** Gives the linear envelope, with ordinary tissue near 1000, in place of grey levels. */
  bool envelope{};
};

struct Scan
{
  GreyImage speckled;
  /** The mean of `speckled` over all realisations of the speckle. */
  GreyImage   truth;
  PixelBuffer inside;
};

/** Blurs random complex scatterers with the beam, detects and compresses the echoes, and converts the scan.
 * `reflections` are echoes that never fade, as of a stone or a smooth wall, with the beam's blur already in them. */
Scan
Simulate(const Scene & scene, const Scanner & scanner, Random & random, const Scene & reflections = {});

Scan
SimulateVolume(const Body & body, const Scanner & scanner, Random & random, const Body & reflections = {});

/** Layers, a vessel, cysts, lesions and wires. `phase`, from 0 to 1, moves them through one beat. */
Scene
PhantomScene(Coordinate width, Coordinate height, double phase = 0);
} // namespace despeckle

#endif
