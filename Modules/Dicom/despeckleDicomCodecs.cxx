#include "despeckleDicomCodecs.h"

#include "despeckleDicomTags.h"
#include "despeckleJpegCodec.h"
#include "despeckleJpegHeader.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcrleccd.h>
#include <dcmtk/dcmdata/dcrlecce.h>
#include <dcmtk/dcmdata/dcrlecp.h>
#include <dcmtk/dcmdata/dcrlerp.h>
#include <dcmtk/dcmdata/dcstack.h>
#include <dcmtk/dcmjpeg/djcparam.h>
#include <dcmtk/dcmjpeg/djdijg12.h>
#include <dcmtk/dcmjpeg/djdijg16.h>
#include <dcmtk/dcmjpeg/djdijg8.h>
#include <dcmtk/dcmjpeg/djeijg12.h>
#include <dcmtk/dcmjpeg/djeijg16.h>
#include <dcmtk/dcmjpeg/djeijg8.h>

#include <cstring>
#include <memory>

namespace despeckle::dicom
{
namespace
{
/** A codec reads the frame's format from a data set. */
void
Describe(const FrameFormat & format, DcmDataset & dataset)
{
  for (const auto & [tag, value] : { std::pair(DCM_Rows, format.height),
                                     { DCM_Columns, format.width },
                                     { DCM_SamplesPerPixel, format.channels },
                                     { DCM_BitsAllocated, format.bitsAllocated },
                                     { DCM_BitsStored, format.bitsStored },
                                     { DCM_HighBit, format.bitsStored - 1 },
                                     { DCM_PixelRepresentation, format.isSigned ? 1U : 0U },
                                     { DCM_PlanarConfiguration, 0U } })
  {
    dataset.putAndInsertUint16(tag, static_cast<Uint16>(value));
  }
  dataset.putAndInsertString(DCM_PhotometricInterpretation, format.channels == 3 ? "RGB" : "MONOCHROME2");
}

Bytes
EvenBuffer(std::size_t size)
{
  return Bytes(size + size % 2);
}

Bytes
DecodeRle(Bytes & stream, const FrameFormat & format)
{
  const DcmRLECodecParameter settings;
  DcmDataset                 dataset;
  Describe(format, dataset);
  DcmPixelSequence sequence(DCM_PixelSequenceTag);
  sequence.insert(new DcmPixelItem(DCM_PixelItemTag));
  DcmOffsetList offsets;
  Check(sequence.storeCompressedFrame(offsets, stream.data(), static_cast<Uint32>(stream.size()), 0),
        "a frame cannot be read");
  Bytes    samples = EvenBuffer(format.ByteCount());
  Uint32   fragment = 1;
  OFString colourModel;
  Check(DcmRLECodecDecoder().decodeFrame(nullptr,
                                         &sequence,
                                         &settings,
                                         &dataset,
                                         0,
                                         fragment,
                                         samples.data(),
                                         static_cast<Uint32>(samples.size()),
                                         colourModel),
        "a frame cannot be decoded");
  return samples;
}

/** DCMTK trusts the segment table of PS3.5 G.5, and so reads past a stream whose table is wrong. */
void
CheckRleSegments(const Bytes & stream, const FrameFormat & format)
{
  constexpr std::size_t tableBytes = 64;
  const auto            entry = [&](std::size_t k) {
    return std::size_t{ stream[4 * k] } | stream[4 * k + 1] << 8U | stream[4 * k + 2] << 16U |
           std::size_t{ stream[4 * k + 3] } << 24U;
  };
  bool sound = stream.size() > tableBytes && entry(0) == format.channels * format.bitsAllocated / 8;
  for (std::size_t segment = 1; sound && segment <= entry(0); ++segment)
  {
    const std::size_t end = segment < entry(0) ? entry(segment + 1) : stream.size();
    sound = entry(segment) >= tableBytes && entry(segment) < end && end <= stream.size();
    // It also pads a short segment with its last value, which would invent pixels.
    std::size_t decoded = 0;
    for (std::size_t place = entry(segment); sound && place + 1 < end;)
    {
      const std::size_t code = stream[place];
      decoded += code < 128 ? std::min(code + 1, end - place - 1) : (code > 128 ? 257 - code : 0);
      place += code < 128 ? code + 2 : (code > 128 ? 2 : 1);
    }
    // Encoders may add a few bytes.
    sound = sound && decoded >= format.PixelCount() && decoded < format.PixelCount() + 8;
  }
  if (!sound)
  {
    throw std::runtime_error("an RLE frame is truncated or damaged, or not of the declared size");
  }
}

/** DCMTK only logs the warning that its decoder has made up pixels. */
template <typename TDecoder>
class Watched : public TDecoder
{
public:
  using TDecoder::TDecoder;

  void
  Decode(Bytes & stream, Bytes & samples, bool isSigned)
  {
    Check(this->init(), "the JPEG decoder cannot start");
    Check(this->decode(stream.data(),
                       static_cast<Uint32>(stream.size()),
                       samples.data(),
                       static_cast<Uint32>(samples.size()),
                       isSigned),
          "a JPEG frame cannot be decoded");
    if (m_HasWarned)
    {
      throw std::runtime_error("a JPEG frame is damaged");
    }
  }

  void
  emitMessage(int level) const override
  {
    m_HasWarned = m_HasWarned || level < 0;
  }

private:
  mutable bool m_HasWarned{};
};

Bytes
DecodeJpeg(Bytes & stream, const JpegHeader & header, const FrameFormat & format)
{
  const DJCodecParameter settings(ECC_lossyYCbCr, EDC_never, EUC_never, EPC_colorByPixel);
  Bytes                  samples = EvenBuffer(format.ByteCount());
  if (header.precision > 12)
  {
    Watched<DJDecompressIJG16Bit>(settings, OFFalse).Decode(stream, samples, format.isSigned);
  }
  else if (header.precision > 8)
  {
    Watched<DJDecompressIJG12Bit>(settings, OFFalse).Decode(stream, samples, format.isSigned);
  }
  else if (header.isLossless)
  {
    Watched<DJDecompressIJG8Bit>(settings, OFFalse).Decode(stream, samples, format.isSigned);
  }
  else
  {
    // libjpeg says which warning it is, so that a harmless one need not refuse the file.
    JpegDecoder decoder({ reinterpret_cast<const char *>(stream.data()), stream.size() });
    CheckStreamSize(format, decoder.Bounds().Size(0), decoder.Bounds().Size(1), decoder.Channels(), header.precision);
    decoder.Decode(samples.data(), false);
  }
  return samples;
}

Bytes
Widen(const Bytes & narrow, std::size_t count)
{
  Bytes wide(2 * count);
  for (std::size_t k = 0; k < count; ++k)
  {
    const std::uint16_t word = narrow[k];
    std::memcpy(&wide[2 * k], &word, 2);
  }
  return wide;
}

template <typename TEncoder, typename TSample, typename... TMode>
Bytes
EncodeJpegWith(Bytes & samples, const FrameFormat & format, TMode... mode)
{
  const DJCodecParameter settings(
    ECC_lossyRGB, EDC_never, EUC_never, EPC_colorByPixel, OFFalse, OFFalse, OFFalse, OFTrue);
  Uint8 *           bytes = nullptr;
  Uint32            count = 0;
  const OFCondition result = TEncoder(settings, mode...)
                               .encode(static_cast<Uint16>(format.width),
                                       static_cast<Uint16>(format.height),
                                       format.channels == 3 ? EPI_RGB : EPI_Monochrome2,
                                       static_cast<Uint16>(format.channels),
                                       reinterpret_cast<TSample *>(samples.data()),
                                       bytes,
                                       count);
  Bytes stream(bytes, bytes + count);
  delete[] bytes;
  Check(result, "a frame cannot be compressed");
  return stream;
}
} // namespace

void
CheckStreamSize(const FrameFormat & format, unsigned width, unsigned height, unsigned components, unsigned precision)
{
  const auto describe = [](unsigned columns, unsigned rows, unsigned channels, unsigned bits) {
    return std::to_string(columns) + "x" + std::to_string(rows) + "x" + std::to_string(channels) + " at " +
           std::to_string(bits) + " bits";
  };
  if (width != format.width || height != format.height || components != format.channels || precision < 2 ||
      precision > format.bitsAllocated)
  {
    throw std::runtime_error("a compressed frame is " + describe(width, height, components, precision) +
                             ", but the header says " +
                             describe(format.width, format.height, format.channels, format.bitsAllocated));
  }
}

void
CorrectColours(const Bytes & samples, SampleLayout & layout)
{
  const std::size_t count = layout.format.PixelCount();
  const bool        isByPlane = layout.order == SampleLayout::Order::ByPlane;
  const auto        isNear = [](int a, int b) { return std::abs(a - b) <= 2; };
  std::size_t       greyInRgb = 0;
  std::size_t       greyInYbr = 0;
  for (std::size_t k = 0; k < count; ++k)
  {
    const auto sample = [&](std::size_t channel) { return samples[isByPlane ? channel * count + k : 3 * k + channel]; };
    const bool areEqual = isNear(sample(0), sample(1)) && isNear(sample(0), sample(2));
    const bool isNeutral = isNear(sample(1), 128) && isNear(sample(2), 128);
    greyInRgb += areEqual && !isNeutral ? 1 : 0;
    greyInYbr += isNeutral && !areEqual ? 1 : 0;
  }
  const bool isRgb = layout.colour == SampleLayout::Colour::Rgb;
  if (const std::size_t against = isRgb ? greyInYbr : greyInRgb;
      10 * against > count && against > 20 * (isRgb ? greyInRgb : greyInYbr))
  {
    layout.colour = isRgb ? SampleLayout::Colour::YbrFull : SampleLayout::Colour::Rgb;
  }
}

Bytes
Decode(Codec codec, Bytes stream, SampleLayout & layout)
{
  layout.order = SampleLayout::Order::ByPixel;
  if (codec == Codec::Jpeg2000)
  {
    return DecodeJpeg2000(stream, layout);
  }
  if (codec == Codec::JpegXl)
  {
    return DecodeJpegXl(stream, layout);
  }
  if (codec == Codec::Rle)
  {
    CheckRleSegments(stream, layout.format);
    return DecodeRle(stream, layout.format);
  }
  const JpegHeader header = ReadJpegHeader(stream);
  CheckStreamSize(layout.format, header.width, header.height, header.components, header.precision);
  if (header.components == 3 && header.colour == JpegHeader::Colour::Rgb)
  {
    layout.colour = SampleLayout::Colour::Rgb;
  }
  else if (header.components == 3 && header.colour == JpegHeader::Colour::YCbCr &&
           layout.colour == SampleLayout::Colour::Rgb)
  {
    layout.colour = SampleLayout::Colour::YbrFull;
  }
  FrameFormat format = layout.format;
  format.bitsAllocated = header.precision > 8 ? 16 : 8;
  format.bitsStored = header.precision;
  Bytes samples = codec == Codec::Jpeg ? DecodeJpeg(stream, header, format) : DecodeJpegLs(stream, layout);
  if (header.components == 3 && header.colour == JpegHeader::Colour::Unstated)
  {
    CorrectColours(samples, layout);
  }
  return format.bitsAllocated < layout.format.bitsAllocated ? Widen(samples, format.PixelCount()) : std::move(samples);
}

Bytes
EncodeExtendedJpeg(Bytes samples, const FrameFormat & format)
{
  constexpr Uint8 quality = 75;
  return EncodeJpegWith<DJCompressIJG12Bit, Uint16>(samples, format, EJM_sequential, quality);
}

Bytes
Encode(Codec codec, Bytes samples, const FrameFormat & format)
{
  if (codec == Codec::Jpeg)
  {
    // The first predictor, and no point transform.
    return format.bitsAllocated == 16 ? EncodeJpegWith<DJCompressIJG16Bit, Uint16>(samples, format, EJM_lossless, 1, 0)
                                      : EncodeJpegWith<DJCompressIJG8Bit, Uint8>(samples, format, EJM_lossless, 1, 0);
  }
  if (codec == Codec::JpegLs)
  {
    return EncodeJpegLs(samples, format);
  }
  DcmDataset dataset;
  Describe(format, dataset);
  dataset.putAndInsertString(DCM_SOPInstanceUID, "2.25.1");
  // The codec takes the item below the top of this stack for the frame's data set.
  DcmStack stack;
  stack.push(&dataset);
  stack.push(&dataset);
  samples.resize(samples.size() + samples.size() % 2);
  const auto *                        words = reinterpret_cast<const Uint16 *>(samples.data());
  const auto                          length = static_cast<Uint32>(samples.size());
  DcmPixelSequence *                  sequence = nullptr;
  OFBool                              removeOld = OFFalse;
  const DcmRLERepresentationParameter rle;
  const DcmRLECodecParameter          rleSettings;
  Check(DcmRLECodecEncoder().encode(words, length, &rle, sequence, &rleSettings, stack, removeOld),
        "a frame cannot be compressed");
  const std::unique_ptr<DcmPixelSequence> owned(sequence);
  DcmPixelItem *                          item = nullptr;
  Uint8 *                                 bytes = nullptr;
  Check(sequence->getItem(item, 1), "a frame cannot be compressed");
  Check(item->getUint8Array(bytes), "a frame cannot be compressed");
  return { bytes, bytes + item->getLength() };
}
} // namespace despeckle::dicom
