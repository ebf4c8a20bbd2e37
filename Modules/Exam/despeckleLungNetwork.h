#ifndef despeckleLungNetwork_h
#define despeckleLungNetwork_h

#include "despeckleMasked.h"
#include "despeckleWeights.h"

// Inference with the network that recognises a lung, which Utilities/Training/lung trains.
namespace despeckle
{
/** A scan in one frame, squeezed into a small square. */
struct Thumbnail
{
  static constexpr Coordinate Side = 96;

  /** Of a box in one slice, which is not empty. */
  Thumbnail(const Masked & frame, const Box & scan);

  /** The tissue's mean in each cell, over its darkest pixel. 0 where there is none. */
  std::vector<float> levels;
};

/** The logit of a frame that is blank, which is the lowest that the network could give. */
constexpr double NoEchoes = -16;

/** The logarithm of the odds that two frames show a lung. They may be the same. */
double
LungLogit(const Weights & weights, const Thumbnail & first, const Thumbnail & second);
} // namespace despeckle

#endif
