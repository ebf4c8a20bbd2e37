#ifndef despeckleTint_h
#define despeckleTint_h

#include "despeckleColourMap.h"
#include "despeckleDisplay.h"

namespace despeckle
{
/** The colour in which a picture shows tissue of each brightness: grey, or a map such as sepia, blue or hot. */
class Tint
{
public:
  /** A row of pixels whose grey was filtered. */
  struct Change
  {
    const std::uint8_t * before;
    const std::uint8_t * after;
    Coordinate           count;
    /** Not 0 where the filter was free to work. If it is null, that is where the grey has changed. */
    const std::uint8_t * tissue;
    /** The share of its effect that was used. */
    float share;
  };

  /** Plain grey. */
  Tint() = default;

  /** Learns the map from the tissue within `area`. */
  Tint(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area);

  /** The pixels whose colour is not that of tissue. `withEdge` adds those beside them that it may have blended into. */
  BitImage
  FindColour(const std::uint8_t * rgb, const PixelSpan & luma, bool withEdge) const;

  /** Turns the luma into the grey that the scanner put through the map, as nearly as that can be known. */
  void
  ToGrey(const PixelSpan & luma) const;

  /** Moves each pixel along the map from one grey to another. A fourth channel is left alone. */
  void
  Relight(const Change & change, Coordinate channels, std::uint8_t * rgb) const;

private:
  /** Empty for grey. */
  std::optional<ColourMap> m_Map;
};
} // namespace despeckle

#endif
