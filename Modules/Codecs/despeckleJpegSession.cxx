#include "despeckleJpegSession.h"

#include <algorithm>
#include <array>

namespace despeckle::jpeg
{
namespace
{
/** Bytes that a scan leaves over mean that the decoder lost its step, unless they are an encoder's filling. */
bool
AreHarmless(const jpeg_decompress_struct & decoder, int count)
{
  constexpr int  few = 8;
  const JOCTET * marker = decoder.src->next_input_byte;
  // The decoder has passed them, and stands at the marker or before the 0xFF that may precede it.
  return count < few || decoder.input_scan_number == 0 ||
         std::all_of(marker - count, marker, [](JOCTET byte) { return byte == 0 || byte == 0xFF; });
}
} // namespace

void
Fail(j_common_ptr codec)
{
  std::array<char, JMSG_LENGTH_MAX> cause{};
  codec->err->format_message(codec, cause.data());
  static_cast<LongJump *>(codec->client_data)->Fail(cause.data());
}

void
Judge(j_common_ptr codec, int level)
{
  const int  code = codec->err->msg_code;
  const bool isHarmless = level >= 0 || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
                          code == JWRN_NOT_SEQUENTIAL ||
                          (code == JWRN_EXTRANEOUS_DATA &&
                           AreHarmless(*reinterpret_cast<j_decompress_ptr>(codec), codec->err->msg_parm.i[0]));
  if (!isHarmless)
  {
    Fail(codec);
  }
}

void
Open(jpeg_decompress_struct & decoder, std::string_view stream)
{
  jpeg_create_decompress(&decoder);
  jpeg_mem_src(&decoder, reinterpret_cast<unsigned char *>(const_cast<char *>(stream.data())), stream.size());
}
} // namespace despeckle::jpeg
