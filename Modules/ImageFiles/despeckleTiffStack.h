#ifndef despeckleTiffStack_h
#define despeckleTiffStack_h

#include "despeckleSource.h"

// TIFF has only pages. ImageJ, OME and tifffile each say in the first page's description what they are.
namespace despeckle
{
struct TiffStack
{
  /** Throws std::runtime_error if the description declares other pages than there are. */
  TiffStack(const std::string & description, Coordinate pages);

  /** The page of a slice, counted through all frames. */
  Coordinate
  PageOf(Coordinate slice) const
  {
    return isTimeFirst ? slice % depth * frames + slice / depth : slice;
  }

  Coordinate depth;
  Coordinate frames{ 1 };
  bool       isTimeFirst{};
  /** Of the resolution, where the description names it, in millimetres. Like the rest, it is 0 if it is not given. */
  double                unit{};
  std::array<double, 3> spacing{};
  double                frameTime{};
};

/** In ImageJ's words, for a resolution in centimetres. */
std::string
DescribeStack(const Source & source);
} // namespace despeckle

#endif
