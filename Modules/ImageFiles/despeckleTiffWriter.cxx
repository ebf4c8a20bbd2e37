#include "despeckleFormatFunctions.h"
#include "despeckleTiffFile.h"
#include "despeckleTiffStack.h"

#include <cstring>

namespace despeckle
{
namespace
{
constexpr Coordinate StripBytes = 1 << 18U;

/** Those of raw echoes would describe other samples. */
const TiffFields *
OwnFieldsOf(const Source & source)
{
  return source.hints.signal == Hints::Signal::BMode ? nullptr : FieldsOf<TiffFields>(source);
}

TiffFields
FieldsFor(const Source & source)
{
  const auto * own = OwnFieldsOf(source);
  TiffFields   fields = own != nullptr ? *own : TiffFields();
  if (own == nullptr)
  {
    fields.highestValue = static_cast<std::uint16_t>((1U << source.metadata.significantBits) - 1);
  }
  if (fields.tags)
  {
    return fields;
  }
  fields.isShifted = false;
  const auto & spacing = source.geometry.spacing;
  fields.resolution = { static_cast<float>(10 / spacing[0]), static_cast<float>(10 / spacing[1]) };
  fields.resolutionUnit = RESUNIT_CENTIMETER;
  std::vector<std::vector<TiffTag>> tags(1);
  if (source.layout.StackSize()[2] > 1)
  {
    tags[0].push_back({ TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, 0, DescribeStack(source) });
  }
  fields.tags = std::make_shared<const decltype(tags)>(tags);
  return fields;
}

std::string
ModeFor(const Layout & layout, const TiffFields & fields)
{
  // ImageJ's own tags are in the file's byte order. Past 4 GiB only BigTIFF will do.
  return std::string(fields.isBigEndian ? "wb" : "wl") +
         (layout.SliceBytes() * layout.StackSize()[2] > 4'000'000'000 ? "8" : "");
}

/** Samples of 9 to 15 bits, with the highest first, each row starting on a byte. */
std::vector<std::uint8_t>
Packed(const std::vector<std::uint8_t> & words, std::size_t perRow, unsigned bits)
{
  std::vector<std::uint8_t> bytes;
  unsigned                  waiting = 0;
  unsigned                  count = 0;
  for (std::size_t k = 0; k < words.size() / 2; ++k)
  {
    const unsigned filling = (k + 1) % perRow == 0 ? (8 - (count + bits) % 8) % 8 : 0;
    waiting = (waiting << bits | words[2 * k] | words[2 * k + 1] << 8U) << filling;
    for (count += bits + filling; count >= 8; count -= 8)
    {
      bytes.push_back(static_cast<std::uint8_t>(waiting >> (count - 8)));
    }
  }
  return bytes;
}

class PageWriter
{
public:
  PageWriter(const Source & source, const fs::path & path)
    : m_Layout(source.layout)
    , m_Metadata(source.metadata)
    , m_Fields(FieldsFor(source))
    , m_Bits(static_cast<unsigned>(8 * BytesOf(m_Layout.type)))
    , m_Rows(std::max<Coordinate>(StripBytes * m_Layout.size[1] / m_Layout.SliceBytes(), 1))
    , m_File(path, ModeFor(m_Layout, m_Fields).c_str(), "libtiff failed")
  {
    // Few readers take packed samples, so only a file that had them gets them.
    if (FieldsOf<TiffFields>(source) != nullptr && m_Layout.type == SampleType::UInt16 &&
        m_Metadata.significantBits > 8)
    {
      m_Bits = m_Metadata.significantBits;
    }
  }

  void
  Append(const std::uint8_t * slice)
  {
    DescribePixels();
    DescribePage();
    std::vector<std::uint8_t> pixels(slice, slice + m_Layout.SliceBytes());
    ShiftWords(pixels.data(), m_Fields.isShifted ? pixels.size() : 0);
    if (m_Fields.isWhiteAtZero)
    {
      TurnOver(pixels.data(), m_Layout, m_Bits);
    }
    const Coordinate planes = m_Fields.isByPlane ? m_Layout.channels : 1;
    const Coordinate rowBytes = m_Layout.SliceBytes() / m_Layout.size[1];
    // A pixel's share of a plane.
    const Coordinate width = rowBytes / m_Layout.size[0] / planes;
    std::uint32_t    number = 0;
    for (const auto [piece, plane, unused] : Positions(Box::OfSize(CeilDivide(m_Layout.size[1], m_Rows), planes)))
    {
      const std::uint8_t *      first = &pixels[piece * m_Rows * rowBytes + plane * width];
      std::vector<std::uint8_t> strip(std::min(m_Rows, m_Layout.size[1] - piece * m_Rows) * rowBytes / planes);
      for (std::size_t k = 0, run = planes > 1 ? width : strip.size(); k < strip.size(); k += run)
      {
        std::memcpy(&strip[k], first + k * planes, run);
      }
      strip = m_Bits % 8 != 0 ? Packed(strip, rowBytes / planes / 2, m_Bits) : std::move(strip);
      m_File.Require(
        TIFFWriteEncodedStrip(m_File.Handle(), number++, strip.data(), static_cast<tmsize_t>(strip.size())) >= 0);
    }
    m_File.Require(TIFFWriteDirectory(m_File.Handle()) == 1);
    ++m_Page;
  }

private:
  template <typename... TValues>
  void
  Set(std::uint32_t tag, TValues... values) const
  {
    TIFFSetField(m_File.Handle(), tag, values...);
  }

  void
  DescribePixels() const
  {
    const SampleType type = m_Layout.type;
    Set(TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(m_Layout.size[0]));
    Set(TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(m_Layout.size[1]));
    Set(TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(m_Rows));
    Set(TIFFTAG_SAMPLESPERPIXEL, static_cast<int>(m_Layout.channels));
    Set(TIFFTAG_BITSPERSAMPLE, m_Bits);
    Set(TIFFTAG_SAMPLEFORMAT,
        IsFloating(type) ? SAMPLEFORMAT_IEEEFP
                         : (IsSigned(type) && !m_Fields.isShifted ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT));
    Set(TIFFTAG_PLANARCONFIG, m_Fields.isByPlane ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    Set(TIFFTAG_PHOTOMETRIC,
        m_Fields.isWhiteAtZero ? PHOTOMETRIC_MINISWHITE
                               : (m_Layout.channels > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK));
    if (m_Layout.channels % 2 == 0)
    {
      Set(TIFFTAG_EXTRASAMPLES, 1, &m_Fields.alpha);
    }
    // ImageJ takes the pages of an uncompressed stack to lie end to end, and libtiff puts their tags between them.
    if (m_Layout.StackSize()[2] > 1)
    {
      Set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
      Set(TIFFTAG_ZIPQUALITY, 1);
    }
    if (m_Fields.highestValue > 0 && !IsSigned(type))
    {
      Set(TIFFTAG_MAXSAMPLEVALUE, m_Fields.highestValue);
    }
  }

  void
  DescribePage() const
  {
    if (m_Fields.resolution[0] > 0 && m_Fields.resolution[1] > 0)
    {
      Set(TIFFTAG_XRESOLUTION, m_Fields.resolution[0]);
      Set(TIFFTAG_YRESOLUTION, m_Fields.resolution[1]);
      Set(TIFFTAG_RESOLUTIONUNIT, m_Fields.resolutionUnit);
    }
    if (m_Metadata.orientation != ORIENTATION_TOPLEFT)
    {
      Set(TIFFTAG_ORIENTATION, m_Metadata.orientation);
    }
    for (const TiffTag & tag : m_Page < m_Fields.tags->size() ? (*m_Fields.tags)[m_Page] : std::vector<TiffTag>())
    {
      SetTag(m_File, tag);
    }
    if (m_Page == 0 && m_Metadata.mark)
    {
      std::string software = m_File.Text(TIFFTAG_SOFTWARE);
      Mark::TakeFrom(software);
      Set(TIFFTAG_SOFTWARE, m_Metadata.mark.Before(software).c_str());
    }
  }

  Layout      m_Layout;
  Metadata    m_Metadata;
  TiffFields  m_Fields;
  unsigned    m_Bits;
  Coordinate  m_Rows;
  TiffFile    m_File;
  std::size_t m_Page{};
};
} // namespace

std::vector<std::string>
TiffCaveats(const Source & source, const std::string &)
{
  const Layout & layout = source.layout;
  const auto *   own = OwnFieldsOf(source);
  if (own != nullptr && own->tags)
  {
    return {};
  }
  std::vector<std::string> notes;
  if (FieldsOf<TiffFields>(source) != nullptr)
  {
    notes.emplace_back("its pages are stored anew, so its own description and tags are left out");
  }
  if (BytesOf(layout.type) == 8 || layout.channels == 2)
  {
    notes.emplace_back(std::string("ITK cannot read a TIFF of ") +
                       (layout.channels == 2 ? "grey with alpha" : "64 bits") + "; for ITK, write .nrrd or .mha");
  }
  else if (layout.IsVolume() && (layout.frames > 1 || source.geometry.spacing[2] != 1))
  {
    notes.emplace_back(
      "ImageJ reads the axes and the spacing of a TIFF's slices, but ITK does not; for ITK, write .nrrd or .mha");
  }
  return notes;
}

Encoder
StartTiff(const Source & source, const Destination & destination)
{
  const auto writer = std::make_shared<PageWriter>(source, destination.path());
  return { [writer](const std::uint8_t * slice) { writer->Append(slice); } };
}
} // namespace despeckle
