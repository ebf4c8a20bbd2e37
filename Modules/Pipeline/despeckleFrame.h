#ifndef despeckleFrame_h
#define despeckleFrame_h

#include "despeckleColours.h"
#include "despeckleMasked.h"
#include "despeckleWorkers.h"

namespace despeckle
{
/** A frame, or a box of one, ready to be filtered. */
struct Frame
{
  Frame() = default;
  Frame(Frame &&) = default;
  Frame &
  operator=(Frame &&) = default;
  ~Frame() = default;

  bool
  Holds(Coordinate wantedTime, const Box & wanted) const
  {
    return time == wantedTime && box.Contains(wanted);
  }

  /** Copies what lies in a host's memory, or in a decoder's. */
  void
  KeepPixels();

  /** The first step after reading. With `findsColour` it also notes what is in other colours than the tissue's. */
  void
  FindGrey(const std::optional<Colours> & colours, bool findsColour, bool isVolume, const Workers & workers);

  /** The second, where the tissue is looked for. `find` is given each slice's grey, and what is coloured in it. */
  void
  FindTissue(const std::function<BitImage(const PixelSpan &, const BitImage &)> & find, const Workers & workers);

  /** -1 while it holds nothing. */
  Coordinate time{ -1 };
  Box        box;
  PixelSpan  samples;
  /** The samples, or the brightness of colour. */
  Masked masked;

  PixelBuffer sampleRoom;
  PixelBuffer lumaRoom;
  PixelBuffer maskRoom;
  /** For each slice, between the two steps. Grey has none. */
  std::vector<BitImage> coloured;
};
} // namespace despeckle

#endif
