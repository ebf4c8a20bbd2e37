#ifndef despeckleDicomCodecs_h
#define despeckleDicomCodecs_h

#include "despeckleDicomSamples.h"

// One frame at a time, on any thread. DCMTK's codecs are used directly, so a host's own registrations are left alone.
namespace despeckle::dicom
{
enum class Codec
{
  None,
  Rle,
  Jpeg,
  JpegLs,
  Jpeg2000,
  JpegXl,
  /** All frames are one stream, which Pixels hands to FFmpeg. */
  Video
};

/** Returns the samples, and corrects the layout by what the stream holds. Throws std::runtime_error. */
Bytes
Decode(Codec codec, Bytes stream, SampleLayout & layout);

/** Rle, Jpeg or JpegLs, without loss. */
Bytes
Encode(Codec codec, Bytes samples, const FrameFormat & format);

/** Lossy, for grey of 12 bits. */
Bytes
EncodeExtendedJpeg(Bytes samples, const FrameFormat & format);

Bytes
DecodeJpeg2000(const Bytes & stream, SampleLayout & layout);

/** A sample has one byte if the stream has up to 8 bits, and otherwise two. */
Bytes
DecodeJpegLs(const Bytes & stream, SampleLayout & layout);

Bytes
EncodeJpegLs(const Bytes & samples, const FrameFormat & format);

Bytes
DecodeJpegXl(const Bytes & stream, SampleLayout & layout);

/** A lossless stream seldom says what its three samples are, and headers get it wrong. But much of any scan is black or
 * grey, which in RGB is three equal samples, and in YCbCr has the middle value in the last two. */
void
CorrectColours(const Bytes & samples, SampleLayout & layout);

/** Throws unless a stream has the size that the header promises, which is what its buffer is made for. */
void
CheckStreamSize(const FrameFormat & format, unsigned width, unsigned height, unsigned components, unsigned precision);
} // namespace despeckle::dicom

#endif
