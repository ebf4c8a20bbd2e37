#include "despeckleDicomCodecs.h"

#include <charls/charls.h>

// DCMTK's own copy of CharLS is old, and fails on samples of under 8 bits.
namespace despeckle::dicom
{
Bytes
DecodeJpegLs(const Bytes & stream, SampleLayout & layout)
try
{
  const charls::jpegls_decoder decoder(stream, true);
  const charls::frame_info &   frame = decoder.frame_info();
  CheckStreamSize(layout.format, frame.width, frame.height, frame.component_count, frame.bits_per_sample);
  if (frame.component_count > 1 && decoder.interleave_mode() == charls::interleave_mode::none)
  {
    layout.order = SampleLayout::Order::ByPlane;
  }
  return decoder.decode<Bytes>();
}
catch (const charls::jpegls_error &)
{
  throw std::runtime_error("a JPEG-LS frame is truncated or damaged");
}

Bytes
EncodeJpegLs(const Bytes & samples, const FrameFormat & format)
{
  charls::jpegls_encoder encoder;
  encoder
    .frame_info(
      { format.width, format.height, static_cast<int>(format.bitsAllocated), static_cast<int>(format.channels) })
    .interleave_mode(format.channels > 1 ? charls::interleave_mode::line : charls::interleave_mode::none);
  // Noise can take more room than it had, and more than CharLS estimates.
  Bytes stream(2 * encoder.estimated_destination_size());
  stream.resize(encoder.destination(stream).encode(samples.data(), format.ByteCount()));
  // A fragment has an even length.
  stream.resize(stream.size() + stream.size() % 2);
  return stream;
}
} // namespace despeckle::dicom
