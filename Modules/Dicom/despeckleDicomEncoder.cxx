#include "despeckleDicomEncoder.h"

#include "despeckleJpegCodec.h"
#include "despeckleJpegHeader.h"

namespace despeckle::dicom
{
namespace
{
using Colour = SampleLayout::Colour;

/** Where each byte of a pixel stands in its code. */
std::vector<unsigned>
ShiftsOf(const FrameFormat & format)
{
  if (format.channels == 3)
  {
    return { 16, 8, 0 };
  }
  return format.bitsAllocated == 16 ? std::vector<unsigned>{ 0, 8 } : std::vector<unsigned>{ 0 };
}

Codes
CodesOf(const Bytes & samples, const FrameFormat & format, unsigned shift = 0)
{
  const std::vector<unsigned> shifts = ShiftsOf(format);
  Codes                       codes(format.PixelCount());
  auto                        byte = samples.begin();
  for (std::uint32_t & code : codes)
  {
    for (const unsigned place : shifts)
    {
      code |= std::uint32_t{ *byte++ } << (place + shift);
    }
  }
  return codes;
}

Bytes
BytesOf(const Codes & codes, const FrameFormat & format)
{
  const std::vector<unsigned> shifts = ShiftsOf(format);
  Bytes                       samples(format.ByteCount());
  auto                        byte = samples.begin();
  for (const std::uint32_t code : codes)
  {
    for (const unsigned place : shifts)
    {
      *byte++ = static_cast<std::uint8_t>(code >> place);
    }
  }
  return samples;
}

Bytes
GreyOf(const std::uint8_t * rgb, std::size_t count)
{
  Bytes grey(count);
  for (std::size_t k = 0; k < count; ++k)
  {
    grey[k] = static_cast<std::uint8_t>((rgb[3 * k] + rgb[3 * k + 1] + rgb[3 * k + 2] + 1) / 3);
  }
  return grey;
}
} // namespace

Encoder::Encoder(Storage storage, const Pixels & source)
  : m_Storage(std::move(storage))
  , m_Source(source)
{
  if (m_Storage.layout.colour == Colour::Palette)
  {
    m_Search.emplace(*source.GetPalette(), m_Storage.layout.format);
  }
}

Codes
Encoder::IndicesOf(const std::uint8_t * frame, const Codes & source) const
{
  const SampleLayout & layout = m_Storage.layout;
  const auto           coloursOf = [&](const Codes & codes) {
    Bytes rgb(3 * codes.size());
    ToFrame(BytesOf(codes, layout.format).data(), layout, m_Source.GetPalette(), rgb.data());
    return rgb;
  };
  const auto distance = [=](const Bytes & rgb, std::size_t k) {
    return PaletteSearch::SquaredDistance(&rgb[3 * k], frame + 3 * k);
  };
  const Bytes before = coloursOf(source);
  Codes       result = source;
  for (std::size_t k = 0; k < result.size(); ++k)
  {
    if (distance(before, k) > 0)
    {
      result[k] = static_cast<std::uint32_t>(m_Search->IndexOf(frame + 3 * k)) << layout.Shift();
    }
  }
  if (!m_Storage.reserved.Empty())
  {
    // With its reserved bits back, an index may stand for quite another colour.
    m_Storage.reserved.Restore(source, result);
    const Bytes after = coloursOf(result);
    for (std::size_t k = 0; k < result.size(); ++k)
    {
      result[k] = distance(after, k) < distance(before, k) ? result[k] : source[k];
    }
  }
  return result;
}

Bytes
Encoder::SamplesOf(unsigned number, const std::uint8_t * frame) const
{
  const FrameFormat & format = m_Storage.layout.format;
  const bool          inverted = m_Storage.layout.colour == Colour::InvertedGrey;
  if (!m_Search && m_Storage.reserved.Empty())
  {
    const bool wasPalette = m_Source.GetPalette() != nullptr && format.channels == 1;
    return wasPalette ? GreyOf(frame, format.PixelCount()) : ToSamples(frame, format, inverted);
  }
  Bytes stored(format.ByteCount());
  if (format.channels == 3)
  {
    m_Source.Read(number, stored.data());
  }
  else
  {
    SampleLayout layout;
    stored = m_Source.ReadSamples(number, layout);
  }
  const Codes source = CodesOf(stored, format);
  if (m_Search)
  {
    return BytesOf(IndicesOf(frame, source), format);
  }
  Codes result = CodesOf(ToSamples(frame, format, inverted), format, m_Storage.layout.Shift());
  m_Storage.reserved.Restore(source, result);
  return BytesOf(result, format);
}

std::string
Encoder::BaselineOf(unsigned number, const Bytes & samples) const
{
  const FrameFormat & format = m_Storage.layout.format;
  const auto          spanOf = [&](const Bytes & bytes) {
    return PixelSpan::Of(bytes.data(), Box::OfSize(format.width, format.height), format.channels);
  };
  if (m_Source.GetCodec() == Codec::Jpeg && m_Source.GetPalette() == nullptr)
  {
    const Bytes stream = m_Source.ReadStream(number);
    if (!ReadJpegHeader(stream).isLossless)
    {
      SampleLayout layout = m_Source.Layout();
      Bytes        before = Decode(Codec::Jpeg, stream, layout);
      if (layout.colour == Colour::YbrFull)
      {
        ToFrame(Bytes(before).data(), layout, nullptr, before.data());
      }
      if (layout.colour == Colour::YbrFull || format.channels == 1)
      {
        return RecodeJpeg(
          spanOf(samples), spanOf(before), { reinterpret_cast<const char *>(stream.data()), stream.size() });
      }
    }
  }
  // An ultrasound object may hold YCbCr only as 4:2:2.
  return EncodeJpeg(spanOf(samples), {}, { m_Storage.jpegPercent, true, true });
}

bool
Encoder::StoresFramesAsTheyAre() const
{
  return m_Storage.codec == Codec::None && m_Source.GetPalette() == nullptr && m_Storage.reserved.Empty() &&
         NeedsNoConversion(m_Storage.layout.format, m_Storage.layout.colour == Colour::InvertedGrey);
}

Bytes
Encoder::Encode(unsigned number, const void * frame) const
{
  const FrameFormat & format = m_Storage.layout.format;
  Bytes               bytes = SamplesOf(number, static_cast<const std::uint8_t *>(frame));
  if (m_Storage.codec == Codec::None)
  {
    return bytes;
  }
  if (!m_Storage.isLossy)
  {
    bytes = dicom::Encode(m_Storage.codec, std::move(bytes), format);
  }
  else if (format.bitsAllocated == 16)
  {
    bytes = EncodeExtendedJpeg(std::move(bytes), format);
  }
  else
  {
    const std::string stream = BaselineOf(number, bytes);
    bytes.assign(stream.begin(), stream.end());
  }
  bytes.resize(bytes.size() + bytes.size() % 2);
  return bytes;
}
} // namespace despeckle::dicom
