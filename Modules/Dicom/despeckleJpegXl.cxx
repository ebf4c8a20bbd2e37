#include "despeckleDicomCodecs.h"

#include <jxl/decode_cxx.h>

#include <cmath>
#include <cstring>

namespace despeckle::dicom
{
namespace
{
void
Require(bool isSound)
{
  if (!isSound)
  {
    throw std::runtime_error("a JPEG XL frame is truncated or damaged");
  }
}

/** libjxl stretches whole numbers to all the bits of their type, so the samples come as shares of their own range. */
Bytes
DecodeSamples(JxlDecoder * decoder, const JxlBasicInfo & info, const FrameFormat & format)
{
  const JxlPixelFormat wanted{ format.channels, JXL_TYPE_FLOAT, JXL_NATIVE_ENDIAN, 0 };
  std::vector<float>   shares(format.PixelCount() * format.channels);
  Require(JxlDecoderSetImageOutBuffer(decoder, &wanted, shares.data(), shares.size() * sizeof(float)) ==
            JXL_DEC_SUCCESS &&
          JxlDecoderProcessInput(decoder) == JXL_DEC_FULL_IMAGE);
  const double      highest = std::ldexp(1.0, static_cast<int>(info.bits_per_sample)) - 1;
  const std::size_t width = format.bitsAllocated / 8;
  Bytes             samples(format.ByteCount());
  for (std::size_t k = 0; k < shares.size(); ++k)
  {
    const auto word = ConvertPixel<std::uint16_t>(std::min(shares[k] * highest, highest));
    std::memcpy(&samples[k * width], &word, width);
  }
  return samples;
}
} // namespace

Bytes
DecodeJpegXl(const Bytes & stream, SampleLayout & layout)
{
  const JxlDecoderPtr owned = JxlDecoderMake(nullptr);
  JxlDecoder *        decoder = owned.get();
  JxlDecoderSubscribeEvents(decoder, JXL_DEC_BASIC_INFO | JXL_DEC_JPEG_RECONSTRUCTION | JXL_DEC_FULL_IMAGE);
  JxlDecoderSetKeepOrientation(decoder, JXL_TRUE);
  JxlDecoderSetInput(decoder, stream.data(), stream.size());
  // The data for a JPEG may come before the size, or after it.
  JxlBasicInfo     info{}; // NOLINT(bugprone-invalid-enum-default-initialization): the decoder fills it.
  JxlDecoderStatus event = JXL_DEC_SUCCESS;
  Bytes            jpeg;
  while ((event = JxlDecoderProcessInput(decoder)) == JXL_DEC_BASIC_INFO || event == JXL_DEC_JPEG_RECONSTRUCTION)
  {
    if (event == JXL_DEC_BASIC_INFO)
    {
      Require(JxlDecoderGetBasicInfo(decoder, &info) == JXL_DEC_SUCCESS);
      CheckStreamSize(layout.format, info.xsize, info.ysize, info.num_color_channels, info.bits_per_sample);
    }
    else
    {
      // Room for noise at the highest quality, and for a profile.
      jpeg.resize(4 * layout.format.ByteCount() + (std::size_t{ 1 } << 20U));
      Require(JxlDecoderSetJPEGBuffer(decoder, jpeg.data(), jpeg.size()) == JXL_DEC_SUCCESS);
    }
  }
  // A JPEG that was recompressed is restored, since no other decoder would give its very pixels.
  if (!jpeg.empty() && event == JXL_DEC_FULL_IMAGE)
  {
    jpeg.resize(jpeg.size() - JxlDecoderReleaseJPEGBuffer(decoder));
    return Decode(Codec::Jpeg, jpeg, layout);
  }
  Require(event == JXL_DEC_NEED_IMAGE_OUT_BUFFER);
  Bytes samples = DecodeSamples(decoder, info, layout.format);
  // libjxl has undone the stream's own colour transform, whatever the header calls the colours.
  if (layout.format.channels == 3)
  {
    layout.colour = info.uses_original_profile == JXL_FALSE ? SampleLayout::Colour::Rgb : layout.colour;
    CorrectColours(samples, layout);
  }
  return samples;
}
} // namespace despeckle::dicom
