#ifndef despeckleTiffStack_h
#define despeckleTiffStack_h

#include "despeckleSource.h"

// TIFF has only pages. ImageJ, OME and tifffile each say in the first page's description what they are.
namespace despeckle
{
struct TiffStack
{
  /** The page of a slice, counted through all frames. */
  Coordinate
  PageOf(Coordinate slice) const
  {
    return pages.empty() ? slice : pages[slice];
  }

  Coordinate depth{ 1 };
  Coordinate frames{ 1 };
  /** Empty where they are in order. */
  std::vector<Coordinate> pages{};
  /** In millimetres, and 0 where it is not given. */
  std::array<double, 3> spacing{};
  std::array<double, 3> origin{};
  double                frameTime{};
  /** ImageJ's calibration of whole numbers, where it is a straight line. */
  Metadata::Rescale rescale{};
  /** What a result with the same pages says. Empty where it needs a description of its own. */
  std::optional<std::string> keptDescription{};
  std::vector<std::string>   particulars{};
  std::vector<std::string>   notes{};
};

/** What a page's own tags say of its scale. */
struct TiffResolution
{
  std::array<double, 2> pixelsPerUnit{};
  /** In millimetres. 0 for none. */
  double unit{};
};

/** Throws std::runtime_error if the description declares other pages than there are, or channels. */
TiffStack
ReadStack(const std::string & description, Coordinate pages, const TiffResolution & resolution);

[[noreturn]] void
RefuseChannelPages();

/** In ImageJ's words, for a resolution in centimetres. */
std::string
DescribeStack(const Source & source);
} // namespace despeckle

#endif
