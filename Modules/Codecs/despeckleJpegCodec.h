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

struct JpegQuality
{
  int percent{ 95 };
  /** 4:2:2, and not the colours at full size. */
  bool halvesColours{};
  /** A second pass, for a smaller file. */
  bool fitsCodes{};
  /** In place of the percentage: the steps of each component's coefficients. */
  std::vector<std::array<unsigned, 64>> steps{};
};

/** Grey or RGB, as baseline. */
std::string
EncodeJpeg(const PixelSpan & picture, const JpegExtras & extras, const JpegQuality & quality = {});

/** As baseline in 4:2:2, for a picture that was `before` when it was decoded from `stream`, which holds grey or YCbCr.
 * Blocks that did not change keep their coefficients, and so lose nothing more. */
std::string
RecodeJpeg(const PixelSpan & picture, const PixelSpan & before, std::string_view stream);
} // namespace despeckle

#endif
