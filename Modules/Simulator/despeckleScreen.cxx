#include "despeckleScreen.h"

#include <cmath>
#include <string_view>

namespace despeckle
{
namespace
{
using Colour = std::array<std::uint8_t, 3>;
constexpr Colour AnnotationColour{ 240, 240, 240 };

/** Five rows of three dots, one octal digit a row. */
unsigned
GlyphOf(char letter)
{
  constexpr std::string_view                     letters = "ACDEILMSTU";
  constexpr std::array<unsigned, letters.size()> glyphs{ 025755, 034443, 065556, 074647, 072227,
                                                         044447, 057755, 034216, 072222, 055557 };
  const std::size_t                              found = letters.find(letter);
  return found < letters.size() ? glyphs[found] : 0;
}

class Pen
{
public:
  explicit Pen(PixelBuffer & picture)
    : m_Picture(picture)
    , m_Drawn(picture.Bounds())
  {}

  void
  Block(Coordinate left, Coordinate top, Coordinate width, Coordinate height, const Colour & colour = AnnotationColour)
  {
    for (const auto [x, y, z] :
         Positions(Box::OfSize(width, height).Shifted({ left, top, 0 }).Intersection(m_Picture.Bounds())))
    {
      for (Coordinate channel = 0; channel < m_Picture.Span().channels; ++channel)
      {
        m_Picture.At(x, y, channel) = colour[m_Picture.Span().channels == 1 ? 1 : channel];
      }
      m_Drawn.At(x, y) = 1;
    }
  }

  void
  Text(Coordinate left, Coordinate top, std::string_view text)
  {
    for (const char letter : text)
    {
      for (Coordinate dot = 0; dot < 15; ++dot)
      {
        if (((GlyphOf(letter) >> (14 - dot)) & 1U) != 0)
        {
          Block(left + dot % 3 * 2, top + dot / 3 * 2, 2, 2);
        }
      }
      left += 8;
    }
  }

  void
  Calipers(Coordinate left, Coordinate right, Coordinate y)
  {
    for (const Coordinate x : { left, right })
    {
      Block(x - 5, y, 11, 1);
      Block(x, y - 5, 1, 11);
    }
    for (Coordinate x = left + 10; x < right - 8; x += 6)
    {
      Block(x, y, 1, 1);
    }
  }

  const PixelBuffer &
  Drawn() const
  {
    return m_Drawn;
  }

private:
  PixelBuffer & m_Picture;
  PixelBuffer   m_Drawn;
};
} // namespace

PixelBuffer
ToBytes(const GreyImage & picture, Coordinate channels)
{
  PixelBuffer bytes(picture.Bounds(), SampleType::UInt8, channels);
  for (const auto [x, y, z] : Positions(picture.Bounds()))
  {
    std::fill_n(&bytes.At(x, y), channels, ConvertPixel<std::uint8_t>(picture.At(x, y)));
  }
  return bytes;
}

PixelBuffer
DrawScreen(PixelBuffer & picture)
{
  // The phantom's units: picture heights, from the middle of the top edge.
  const auto row = [&](double y) { return std::lround(y * static_cast<double>(picture.Bounds().Size(1))); };
  const auto column = [&](double x) { return picture.Bounds().Size(0) / 2 + row(x); };
  Pen        pen(picture);
  pen.Text(10, 10, "SIMULATED");
  for (Coordinate k = 0; k < row(0.25); ++k)
  {
    const auto level = static_cast<std::uint8_t>(255 - 255 * k / row(0.25));
    pen.Block(picture.Bounds().Size(0) - 26, row(0.05) + k, 14, 1, { level, level, level });
  }
  pen.Calipers(column(0.135), column(0.305), row(0.66));
  pen.Text(column(0.18), row(0.77), "MASS");

  const auto traceAt = [&](Coordinate x) {
    return row(0.95) - std::max<Coordinate>(0, 24 - 6 * std::abs(x % 70 - 35));
  };
  for (Coordinate x = 10; x < picture.Bounds().Size(0) / 3; ++x)
  {
    pen.Block(x, std::min(traceAt(x), traceAt(x + 1)), 1, std::abs(traceAt(x) - traceAt(x + 1)) + 1, { 40, 220, 60 });
  }

  const Coordinate radius = picture.Span().channels == 3 ? row(0.05) : 0;
  for (Coordinate y = 1 - radius; y < radius; ++y)
  {
    for (Coordinate x = -2 * radius; x < 2 * radius; ++x)
    {
      const double speed = 1 - static_cast<double>(x * x + 2 * y * y) / static_cast<double>(2 * radius * radius);
      if (speed > 0)
      {
        pen.Block(column(-0.14) + x,
                  row(0.48) + y,
                  1,
                  1,
                  { static_cast<std::uint8_t>(130 + 125 * speed), static_cast<std::uint8_t>(170 * speed * speed), 0 });
      }
    }
  }
  return pen.Drawn();
}
} // namespace despeckle
