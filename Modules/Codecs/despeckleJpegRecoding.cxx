#include "despeckleJpegCodec.h"
#include "despeckleJpegSession.h"

namespace despeckle
{
namespace
{
/** A stream's coefficients. */
struct Blocks : jpeg::Session<jpeg_decompress_struct>
{
  /** Sessions that work together must jump to one place. */
  Blocks(std::string_view stream, LongJump & shared)
  {
    codec.client_data = &shared;
    shared.Run(jpeg::Damaged, [&] {
      jpeg::Open(codec, stream);
      jpeg_read_header(&codec, TRUE);
      arrays = jpeg_read_coefficients(&codec);
    });
  }

  JBLOCKROW
  Row(int component, Coordinate y)
  {
    return codec.mem->access_virt_barray(
      reinterpret_cast<j_common_ptr>(&codec), arrays[component], static_cast<JDIMENSION>(y), 1, TRUE)[0];
  }

  /** The pixels that one block covers. */
  Index
  Cell(int component) const
  {
    return { DCTSIZE * codec.max_h_samp_factor / codec.comp_info[component].h_samp_factor,
             DCTSIZE * codec.max_v_samp_factor / codec.comp_info[component].v_samp_factor,
             1 };
  }

  unsigned
  Step(int component, std::size_t k) const
  {
    const JQUANT_TBL * table = codec.comp_info[component].quant_table;
    return table != nullptr ? std::max<unsigned>(table->quantval[k], 1) : 1;
  }

  jvirt_barray_ptr * arrays{};
};

/** Speckle hides blocks that show in smooth tissue. A step that divides the old one still holds the old values. */
unsigned
FinerStep(unsigned step)
{
  for (unsigned divisor = 2; step > 3 && divisor < step; ++divisor)
  {
    if (step % divisor == 0 && step / divisor <= UINT8_MAX && (divisor <= 3 || step > UINT8_MAX))
    {
      return step / divisor;
    }
  }
  return step <= UINT8_MAX ? step : 1;
}

void
KeepUnchanged(const PixelSpan & picture, const PixelSpan & before, int component, Blocks & source, Blocks & result)
{
  const Index cell = result.Cell(component);
  if (source.Cell(component) != cell)
  {
    return;
  }
  std::array<int, DCTSIZE2> factors{};
  for (std::size_t k = 0; k < factors.size(); ++k)
  {
    factors[k] = static_cast<int>(source.Step(component, k) / result.Step(component, k));
  }
  for (const auto [x, y, z] : Positions(picture.box.Cells(cell)))
  {
    if (AreEqual(picture, before, BoxAt({ x, y, z }).Pixels(cell).Intersection(picture.box)))
    {
      std::transform(factors.begin(),
                     factors.end(),
                     source.Row(component, y)[x],
                     result.Row(component, y)[x],
                     [](int factor, JCOEF value) { return static_cast<JCOEF>(factor * value); });
    }
  }
}
} // namespace

std::string
RecodeJpeg(const PixelSpan & picture, const PixelSpan & before, std::string_view stream)
{
  jpeg::Session<jpeg_compress_struct> session;
  Blocks                              source(stream, session.jump);
  JpegQuality                         quality;
  quality.halvesColours = true;
  for (int component = 0; component < source.codec.num_components; ++component)
  {
    std::array<unsigned, DCTSIZE2> & steps = quality.steps.emplace_back();
    for (std::size_t k = 0; k < steps.size(); ++k)
    {
      steps[k] = FinerStep(source.Step(component, k));
    }
  }
  const std::string fresh = EncodeJpeg(picture, {}, quality);
  Blocks            result(fresh, session.jump);
  jpeg::Collector   collector;
  session.jump.Run("JPEG cannot hold it", [&, encoder = &session.codec] {
    for (int component = 0; component < result.codec.num_components; ++component)
    {
      KeepUnchanged(picture, before, component, source, result);
    }
    jpeg_create_compress(encoder);
    encoder->dest = &collector;
    jpeg_copy_critical_parameters(&result.codec, encoder);
    encoder->optimize_coding = TRUE;
    jpeg_write_coefficients(encoder, result.arrays);
    jpeg_finish_compress(encoder);
  });
  return collector.bytes;
}
} // namespace despeckle
