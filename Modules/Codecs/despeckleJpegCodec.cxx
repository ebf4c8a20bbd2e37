#include "despeckleJpegCodec.h"

#include "despeckleJpegSession.h"

namespace despeckle
{
using namespace jpeg;

struct JpegDecoder::State : Session<jpeg_decompress_struct>
{};

JpegDecoder::JpegDecoder(std::string_view stream)
  : m_State(std::make_unique<State>())
{
  m_State->jump.Run(Damaged, [&, decoder = &m_State->codec] {
    Open(*decoder, stream);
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
EncodeJpeg(const PixelSpan & picture, const JpegExtras & extras, const JpegQuality & quality)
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
    jpeg_set_quality(encoder, quality.percent, TRUE);
    for (int component = 0; component < static_cast<int>(quality.steps.size()); ++component)
    {
      jpeg_add_quant_table(encoder, component, quality.steps[component].data(), 100, TRUE);
      encoder->comp_info[component].quant_tbl_no = component;
    }
    encoder->optimize_coding = quality.fitsCodes ? TRUE : FALSE;
    encoder->comp_info[0].h_samp_factor = quality.halvesColours && picture.channels == 3 ? 2 : 1;
    encoder->comp_info[0].v_samp_factor = 1;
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
