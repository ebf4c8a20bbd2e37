#ifndef despeckleAlgorithm_h
#define despeckleAlgorithm_h

#include "despecklePlane.h"

namespace despeckle
{
/** A method's mathematics, set up for one image or clip. Several threads use it at once.
 *
 * A pixel's result must follow from the pixels within the halo and from its position in the image, and from nothing
 * else about the tile. That is what makes streaming and threading exact. */
class Algorithm
{
public:
  Algorithm() = default;
  Algorithm(const Algorithm &) = delete;
  Algorithm &
  operator=(const Algorithm &) = delete;
  virtual ~Algorithm() = default;

  virtual Index
  Halo() const = 0;

  /** `pixels` covers the result and the halo, and is finite. */
  virtual void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const = 0;
};

/** Null stands for leaving the image as it is. */
using AlgorithmPointer = std::unique_ptr<const Algorithm>;
} // namespace despeckle

#endif
