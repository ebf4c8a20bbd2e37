#ifndef despeckleJpegCodec_h
#define despeckleJpegCodec_h

#include "despeckleByteRange.h"
#include "despecklePixels.h"

#include <memory>

// JPEG of 8 bits, through libjpeg. Errors are std::runtime_errors.
namespace despeckle
{
/** What a stream says besides its pixels. */
struct JpegExtras
{
  struct Segment
  {
    int         marker;
    std::string bytes;
  };

  /** The application segments and comments. */
  std::vector<Segment> segments;
  /** JFIF's: 0 for a mere ratio, 1 for dots an inch, and 2 for dots a centimetre. */
  std::uint8_t                 densityUnit{};
  std::array<std::uint16_t, 2> density{ 1, 1 };
};

class JpegDecoder
{
public:
  /** Reads the header. The stream must outlive this. */
  explicit JpegDecoder(std::string_view stream);
  JpegDecoder(const JpegDecoder &) = delete;
  JpegDecoder &
  operator=(const JpegDecoder &) = delete;
  ~JpegDecoder();

  Box
  Bounds() const;
  Coordinate
  Channels() const;
  JpegExtras
  Extras() const;

  /** Once. It throws where libjpeg would make up pixels and go on. Colours become RGB, or else stay as they are coded.
   */
  void
  Decode(std::uint8_t * pixels, bool asRgb);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** Grey or RGB, at a quality of 95, with the colours at full size. */
std::string
EncodeJpeg(const PixelSpan & picture, const JpegExtras & extras);
} // namespace despeckle

#endif
