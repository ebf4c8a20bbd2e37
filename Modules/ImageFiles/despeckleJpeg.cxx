#include "despeckleExif.h"
#include "despeckleFormatFunctions.h"
#include "despeckleJpegCodec.h"

#include <utility>

namespace despeckle
{
namespace
{
constexpr int              Jfif = 0xE0;
constexpr int              Exif = 0xE1;
constexpr int              Adobe = 0xEE;
constexpr int              Comment = 0xFE;
constexpr std::string_view ExifName("Exif\0\0", 6);

JpegExtras
NewExtras(const Source & source)
{
  JpegExtras extras;
  if (source.metadata.orientation != 1)
  {
    extras.segments.push_back({ Exif, std::string(ExifName) + ExifWith(source.metadata.orientation) });
  }
  if (const auto & spacing = source.geometry.spacing; spacing[0] != 1 || spacing[1] != 1)
  {
    extras.densityUnit = 1;
    extras.density = { ConvertPixel<std::uint16_t>(std::max(25.4 / spacing[0], 1.0)),
                       ConvertPixel<std::uint16_t>(std::max(25.4 / spacing[1], 1.0)) };
  }
  return extras;
}
} // namespace

Source
OpenJpeg(const fs::path & path)
{
  const std::string stream = ByteRange(path).Text();
  JpegDecoder       decoder(stream);
  const Layout      layout{ decoder.Bounds().upper, 1, SampleType::UInt8, decoder.Channels() };
  RequireWithinLimits(layout);
  if (layout.channels % 2 == 0)
  {
    throw std::runtime_error("its colours are neither grey nor RGB, but for print");
  }
  const auto pixels = UntouchedBytes(layout.SliceBytes());
  Source     source = SourceOwning(layout, pixels);
  source.hints.lossy = true;
  JpegExtras extras = decoder.Extras();
  decoder.Decode(pixels.get(), true);
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    if ((extras.densityUnit == 1 || extras.densityUnit == 2) && extras.density[axis] > 0)
    {
      source.geometry.spacing[axis] = (extras.densityUnit == 1 ? 25.4 : 10) / extras.density[axis];
    }
  }
  for (auto [marker, bytes] : std::exchange(extras.segments, {}))
  {
    if (marker == Exif && bytes.rfind(ExifName, 0) == 0)
    {
      source.metadata.orientation = OrientationIn(std::string_view(bytes).substr(ExifName.size()));
    }
    if (const Mark mark = marker == Comment ? Mark::TakeFrom(bytes) : Mark())
    {
      source.metadata.mark = mark;
    }
    // These tell how the source was coded, or where it holds further pictures.
    else if (marker != Jfif && marker != Adobe && bytes.rfind("MPF", 0) != 0)
    {
      extras.segments.push_back({ marker, bytes });
      source.metadata.particulars = { "the Exif data, colour profile or comments" };
    }
  }
  source.fields = extras;
  return source;
}

Encoder
StartJpeg(const Source & source, const Destination & destination)
{
  JpegExtras extras = FieldsOf<JpegExtras>(source) != nullptr ? *FieldsOf<JpegExtras>(source) : NewExtras(source);
  if (source.metadata.mark)
  {
    extras.segments.push_back({ Comment, source.metadata.mark.Text() });
  }
  return { [extras, layout = source.layout, write = destination.write](const std::uint8_t * pixels) {
    const std::string bytes = EncodeJpeg(PixelSpan::Of(pixels, layout.Whole().box, layout.channels), extras);
    write(bytes.data(), bytes.size());
  } };
}
} // namespace despeckle
