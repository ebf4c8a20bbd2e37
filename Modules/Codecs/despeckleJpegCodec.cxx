#include "despeckleJpegCodec.h"

#include "despeckleLongJump.h"

// libjpeg's header needs FILE.
#include <cstdio>

#include "itk_jpeg.h"

namespace despeckle
{
namespace
{
constexpr const char * Damaged = "a JPEG picture is truncated or damaged";

[[noreturn]] void
Fail(j_common_ptr codec)
{
  std::array<char, JMSG_LENGTH_MAX> cause{};
  codec->err->format_message(codec, cause.data());
  static_cast<LongJump *>(codec->client_data)->Fail(cause.data());
}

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

template <typename TCodec>
struct Session
{
  Session()
  {
    codec.err = jpeg_std_error(&errors);
    codec.client_data = &jump;
    errors.error_exit = Fail;
    errors.emit_message = Judge;
  }
  Session(const Session &) = delete;
  Session &
  operator=(const Session &) = delete;
  ~Session() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&codec)); }

  TCodec         codec{};
  jpeg_error_mgr errors{};
  LongJump       jump;
};

/** Collects what the encoder writes. */
struct Collector : jpeg_destination_mgr
{
  Collector()
    : jpeg_destination_mgr{ nullptr, 0, [](j_compress_ptr encoder) { Grow(encoder); }, Grow, Trim }
  {}

  static boolean
  Grow(j_compress_ptr encoder)
  {
    Collector &       self = *static_cast<Collector *>(encoder->dest);
    const std::size_t used = self.bytes.size();
    self.bytes.resize(2 * used + 4096);
    self.next_output_byte = reinterpret_cast<JOCTET *>(&self.bytes[used]);
    self.free_in_buffer = self.bytes.size() - used;
    return TRUE;
  }

  static void
  Trim(j_compress_ptr encoder)
  {
    Collector & self = *static_cast<Collector *>(encoder->dest);
    self.bytes.resize(self.bytes.size() - self.free_in_buffer);
  }

  std::string bytes;
};
} // namespace

struct JpegDecoder::State : Session<jpeg_decompress_struct>
{};

JpegDecoder::JpegDecoder(std::string_view stream)
  : m_State(std::make_unique<State>())
{
  m_State->jump.Run(Damaged, [&, decoder = &m_State->codec] {
    jpeg_create_decompress(decoder);
    jpeg_mem_src(decoder, reinterpret_cast<unsigned char *>(const_cast<char *>(stream.data())), stream.size());
    jpeg_save_markers(decoder, JPEG_COM, UINT16_MAX);
    for (int number = 0; number < 16; ++number)
    {
      jpeg_save_markers(decoder, JPEG_APP0 + number, UINT16_MAX);
    }
    jpeg_read_header(decoder, TRUE);
  });
}

JpegDecoder::~JpegDecoder() = default;

Box
JpegDecoder::Bounds() const
{
  return Box::OfSize(m_State->codec.image_width, m_State->codec.image_height);
}

Coordinate
JpegDecoder::Channels() const
{
  return m_State->codec.num_components;
}

JpegExtras
JpegDecoder::Extras() const
{
  const jpeg_decompress_struct & decoder = m_State->codec;
  JpegExtras                     extras{ {}, decoder.density_unit, { decoder.X_density, decoder.Y_density } };
  for (jpeg_saved_marker_ptr saved = decoder.marker_list; saved != nullptr; saved = saved->next)
  {
    extras.segments.push_back({ saved->marker, { saved->data, saved->data + saved->data_length } });
  }
  return extras;
}

void
JpegDecoder::Decode(std::uint8_t * pixels, bool asRgb)
{
  m_State->jump.Run(Damaged, [&, decoder = &m_State->codec] {
    decoder->out_color_space = asRgb ? decoder->out_color_space : decoder->jpeg_color_space;
    jpeg_start_decompress(decoder);
    while (decoder->output_scanline < decoder->output_height)
    {
      JSAMPROW row = pixels + decoder->output_scanline * Bounds().Size(0) * Channels();
      jpeg_read_scanlines(decoder, &row, 1);
    }
    jpeg_finish_decompress(decoder);
  });
}

std::string
EncodeJpeg(const PixelSpan & picture, const JpegExtras & extras)
{
  Collector                     collector;
  Session<jpeg_compress_struct> session;
  session.jump.Run("JPEG cannot hold it", [&, encoder = &session.codec] {
    jpeg_create_compress(encoder);
    encoder->dest = &collector;
    encoder->image_width = static_cast<JDIMENSION>(picture.box.Size(0));
    encoder->image_height = static_cast<JDIMENSION>(picture.box.Size(1));
    encoder->input_components = static_cast<int>(picture.channels);
    encoder->in_color_space = picture.channels == 3 ? JCS_RGB : JCS_GRAYSCALE;
    jpeg_set_defaults(encoder);
    jpeg_set_quality(encoder, 95, TRUE);
    encoder->comp_info[0].h_samp_factor = encoder->comp_info[0].v_samp_factor = 1;
    encoder->density_unit = extras.densityUnit;
    encoder->X_density = extras.density[0];
    encoder->Y_density = extras.density[1];
    jpeg_start_compress(encoder, TRUE);
    for (const JpegExtras::Segment & segment : extras.segments)
    {
      jpeg_write_marker(encoder,
                        segment.marker,
                        reinterpret_cast<const JOCTET *>(segment.bytes.data()),
                        static_cast<unsigned>(segment.bytes.size()));
    }
    for (const Index start : Rows(picture.box))
    {
      JSAMPROW row = picture.At(start);
      jpeg_write_scanlines(encoder, &row, 1);
    }
    jpeg_finish_compress(encoder);
  });
  return collector.bytes;
}
} // namespace despeckle
