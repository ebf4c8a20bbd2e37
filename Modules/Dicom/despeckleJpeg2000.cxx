#include "despeckleDicomCodecs.h"

#include <openjpeg.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <stdexcept>

namespace despeckle::dicom
{
namespace
{
struct Cursor
{
  const Bytes & bytes;
  std::size_t   place;

  static OPJ_SIZE_T
  Read(void * buffer, OPJ_SIZE_T count, void * self)
  {
    Cursor & cursor = *static_cast<Cursor *>(self);
    count = std::min(count, cursor.bytes.size() - cursor.place);
    std::memcpy(buffer, cursor.bytes.data() + cursor.place, count);
    cursor.place += count;
    return count > 0 ? count : static_cast<OPJ_SIZE_T>(-1);
  }

  static OPJ_BOOL
  Seek(OPJ_OFF_T place, void * self)
  {
    Cursor &   cursor = *static_cast<Cursor *>(self);
    const bool inside = place >= 0 && static_cast<std::size_t>(place) <= cursor.bytes.size();
    cursor.place = inside ? static_cast<std::size_t>(place) : cursor.place;
    return inside ? OPJ_TRUE : OPJ_FALSE;
  }

  static OPJ_OFF_T
  Skip(OPJ_OFF_T count, void * self)
  {
    return Seek(static_cast<OPJ_OFF_T>(static_cast<Cursor *>(self)->place) + count, self) == OPJ_TRUE ? count : -1;
  }
};

template <typename T>
std::unique_ptr<T, void (*)(T *)>
Own(T * object, void (*destroy)(T *))
{
  return { object, destroy };
}
} // namespace

Bytes
DecodeJpeg2000(const Bytes & stream, SampleLayout & layout)
{
  // DICOM forbids the JP2 wrapper, but some writers add it.
  const bool bare = stream.size() > 1 && stream[0] == 0xFF && stream[1] == 0x4F;
  const auto codec = Own(opj_create_decompress(bare ? OPJ_CODEC_J2K : OPJ_CODEC_JP2), opj_destroy_codec);
  const auto source = Own(opj_stream_create(1U << 16U, OPJ_TRUE), opj_stream_destroy);
  Cursor     cursor{ stream, 0 };
  opj_stream_set_user_data(source.get(), &cursor, nullptr);
  opj_stream_set_user_data_length(source.get(), stream.size());
  opj_stream_set_read_function(source.get(), Cursor::Read);
  opj_stream_set_seek_function(source.get(), Cursor::Seek);
  opj_stream_set_skip_function(source.get(), Cursor::Skip);
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_image_t * header = nullptr;
  const bool    opened = opj_setup_decoder(codec.get(), &parameters) == OPJ_TRUE &&
                      opj_read_header(source.get(), codec.get(), &header) == OPJ_TRUE;
  const auto image = Own(header, opj_image_destroy);
  if (!opened)
  {
    throw std::runtime_error("a JPEG 2000 frame's header is damaged");
  }
  const FrameFormat & format = layout.format;
  const auto          checkSize = [&] {
    CheckStreamSize(format, image->x1 - image->x0, image->y1 - image->y0, image->numcomps, image->comps[0].prec);
  };
  checkSize();
  if (opj_decode(codec.get(), source.get(), image.get()) != OPJ_TRUE ||
      opj_end_decompress(codec.get(), source.get()) != OPJ_TRUE)
  {
    throw std::runtime_error("a JPEG 2000 frame is truncated or damaged");
  }
  checkSize();

  // OpenJPEG has undone the stream's own colour transform, whatever the header calls the colours.
  opj_codestream_info_v2_t * info = opj_get_cstr_info(codec.get());
  if (format.channels == 3 && info != nullptr && info->m_default_tile_info.mct != 0)
  {
    layout.colour = SampleLayout::Colour::Rgb;
  }
  opj_destroy_cstr_info(&info);

  Bytes samples(format.ByteCount());
  for (unsigned channel = 0; channel < format.channels; ++channel)
  {
    const opj_image_comp_t & component = image->comps[channel];
    if (component.data == nullptr || component.w == 0 || component.h == 0)
    {
      throw std::runtime_error("a JPEG 2000 frame lacks a component");
    }
    for (std::size_t y = 0; y < format.height; ++y)
    {
      const OPJ_INT32 * row = component.data + std::min<std::size_t>(y / component.dy, component.h - 1) * component.w;
      for (std::size_t x = 0; x < format.width; ++x)
      {
        const auto word = static_cast<std::uint16_t>(row[std::min<std::size_t>(x / component.dx, component.w - 1)]);
        const std::size_t place = (y * format.width + x) * format.channels + channel;
        if (format.bitsAllocated == 16)
        {
          std::memcpy(&samples[2 * place], &word, 2);
        }
        else
        {
          samples[place] = static_cast<std::uint8_t>(word);
        }
      }
    }
  }
  if (format.channels == 3)
  {
    CorrectColours(samples, layout);
  }
  return samples;
}
} // namespace despeckle::dicom
