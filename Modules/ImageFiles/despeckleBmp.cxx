#include "despeckleFormatFunctions.h"
#include "despecklePalette.h"
#include "despeckleStorage.h"

// ITK's reader lacks several ordinary kinds, makes up what a short file lacks, and its writer has no place for the
// mark.
namespace despeckle
{
namespace
{
constexpr std::size_t FileHeaderBytes = 14;
constexpr std::size_t OldInfoBytes = 12;
constexpr std::size_t PlainInfoBytes = 40;
/** The shortest header in which readers look for a mask of alpha. */
constexpr std::size_t AlphaInfoBytes = 108;

enum Coding : std::uint8_t
{
  Plain,
  RunsOfBytes,
  RunsOfNibbles,
  Masked
};

struct BmpFields
{
  std::string pixelsPerMetre;
};

std::size_t
RowBytes(Coordinate width, unsigned bits)
{
  return (width * bits + 31) / 32 * 4;
}

struct Header
{
  explicit Header(std::string_view file)
    : start(WordAt(file, 10, 4))
    , infoBytes(WordAt(file, FileHeaderBytes, 4))
    , end(FileHeaderBytes + infoBytes)
  {
    const bool isOld = infoBytes == OldInfoBytes;
    width = isOld ? static_cast<Coordinate>(WordAt(file, 18, 2)) : static_cast<std::int32_t>(WordAt(file, 18, 4));
    const Coordinate rows =
      isOld ? static_cast<Coordinate>(WordAt(file, 20, 2)) : static_cast<std::int32_t>(WordAt(file, 22, 4));
    height = std::abs(rows);
    isTopDown = rows < 0;
    bits = static_cast<unsigned>(WordAt(file, isOld ? 24 : 28, 2));
    coding = isOld ? 0 : WordAt(file, 30, 4);
    const bool isKnown = coding == Plain
                           ? bits == 1 || bits == 4 || (bits % 8 == 0 && bits > 0 && bits <= 32)
                           : (coding == Masked ? bits == 16 || bits == 32 : coding < Masked && bits * coding == 8);
    if (file.rfind("BM", 0) != 0 || (!isOld && infoBytes < PlainInfoBytes) || !isKnown || start < end)
    {
      throw std::runtime_error("not a BMP file of a kind that can be read, or a damaged one");
    }
    masks = bits == 16 ? std::vector<std::uint64_t>{ 0x7C00, 0x3E0, 0x1F }
                       : std::vector<std::uint64_t>{ 0xFF0000, 0xFF00, 0xFF };
    if (coding == Masked)
    {
      masks = { WordAt(file, 54, 4), WordAt(file, 58, 4), WordAt(file, 62, 4) };
      masks.insert(masks.end(), infoBytes >= 56 && WordAt(file, 66, 4) != 0 ? 1 : 0, WordAt(file, 66, 4));
    }
    const std::size_t used = isOld ? 0 : WordAt(file, 46, 4);
    const std::size_t entryBytes = isOld ? 3 : 4;
    for (; bits <= 8 && palette.colours.size() < (used > 0 ? used : 1U << bits) && end + entryBytes <= start;
         end += entryBytes)
    {
      const auto colour = WordAt(file, end, 3);
      palette.colours.push_back({ static_cast<std::uint8_t>(colour >> 16U),
                                  static_cast<std::uint8_t>(colour >> 8U),
                                  static_cast<std::uint8_t>(colour) });
    }
  }

  /** Of the pixels. */
  std::size_t start;
  std::size_t infoBytes;
  /** Of the header and the palette. */
  std::size_t                end;
  Coordinate                 width;
  Coordinate                 height;
  bool                       isTopDown;
  unsigned                   bits;
  std::uint64_t              coding;
  std::vector<std::uint64_t> masks;
  Palette                    palette;
};

/** Plain rows, of a byte for each pixel. */
std::string
ExpandRuns(std::string_view runs, const Header & header)
{
  const std::size_t rowBytes = RowBytes(header.width, 8);
  std::string       rows;
  std::size_t       x = 0;
  std::size_t       y = 0;
  const auto        put = [&](std::size_t byte, std::size_t k) {
    if (y >= static_cast<std::size_t>(header.height) || x >= rowBytes + 4)
    {
      throw std::runtime_error("it has more pixels than it declares");
    }
    rows.resize((y + 1) * rowBytes + 4);
    rows[y * rowBytes + x++] = static_cast<char>(header.bits == 8 ? byte : (k % 2 == 0 ? byte >> 4U : byte & 15U));
  };
  for (std::size_t place = 0;;)
  {
    const std::size_t count = WordAt(runs, place++, 1);
    const std::size_t value = WordAt(runs, place++, 1);
    if (count > 0)
    {
      for (std::size_t k = 0; k < count; ++k)
      {
        put(value, k);
      }
    }
    else if (value > 2)
    {
      for (std::size_t k = 0; k < value; ++k)
      {
        put(WordAt(runs, place + k * header.bits / 8, 1), k);
      }
      place += (value * header.bits + 15) / 16 * 2;
    }
    else if (value == 2)
    {
      x += WordAt(runs, place++, 1);
      y += WordAt(runs, place++, 1);
    }
    else if (value == 0)
    {
      x = 0;
      ++y;
    }
    else
    {
      break;
    }
  }
  if (y + 1 < static_cast<std::size_t>(header.height) || y > static_cast<std::size_t>(header.height))
  {
    throw std::runtime_error("its pixels are truncated or damaged");
  }
  rows.resize(header.height * rowBytes);
  return rows;
}

void
DecodeRow(std::string_view row, unsigned bits, const Header & header, Coordinate channels, std::uint8_t * pixel)
{
  for (Coordinate x = 0; x < header.width; ++x)
  {
    if (bits <= 8)
    {
      pixel =
        header.palette.Put(PackedSample(reinterpret_cast<const std::uint8_t *>(row.data()), x, bits), channels, pixel);
      continue;
    }
    const std::uint64_t word = WordAt(row, x * bits / 8, bits / 8);
    for (const std::uint64_t mask : header.masks)
    {
      *pixel++ = static_cast<std::uint8_t>(mask == 0 ? 0 : ((word & mask) * 255 + mask / 2) / mask);
    }
  }
}

std::string
HeaderFor(const Source & source, unsigned bits)
{
  const Layout & layout = source.layout;
  const auto *   own = FieldsOf<BmpFields>(source);
  const auto     perMetre = [&](unsigned axis) {
    return WordOf(ConvertPixel<std::int32_t>(1000 / source.geometry.spacing[axis]), 4);
  };
  const std::size_t pixelBytes = RowBytes(layout.size[0], bits) * layout.size[1];
  std::string       info =
    WordOf(bits == 32 ? AlphaInfoBytes : PlainInfoBytes, 4) + WordOf(layout.size[0], 4) + WordOf(layout.size[1], 4) +
    WordOf(1, 2) + WordOf(bits, 2) + WordOf(bits == 32 ? Masked : Plain, 4) + WordOf(pixelBytes, 4) +
    (own != nullptr ? own->pixelsPerMetre : perMetre(0) + perMetre(1)) + WordOf(bits == 8 ? 256 : 0, 8);
  if (bits == 32)
  {
    info += WordOf(0xFF0000, 4) + WordOf(0xFF00, 4) + WordOf(0xFF, 4) + WordOf(0xFF000000, 4) + "BGRs";
    info.resize(AlphaInfoBytes);
  }
  for (unsigned level = 0; bits == 8 && level < 256; ++level)
  {
    info += WordOf(level * 0x10101U, 4);
  }
  // The format has no field for text, but lets the pixels start later.
  info += source.metadata.mark.Text();
  info.resize((info.size() + 3) / 4 * 4);
  const std::size_t start = FileHeaderBytes + info.size();
  return "BM" + WordOf(start + pixelBytes, 4) + WordOf(0, 4) + WordOf(start, 4) + info;
}
} // namespace

Source
OpenBmp(const fs::path & path)
{
  const std::string file = ByteRange(path).Text();
  const Header      header(file);
  const Layout      layout{ { header.width, header.height, 1 },
                       1,
                       SampleType::UInt8,
                       header.bits <= 8 ? header.palette.Channels() : static_cast<Coordinate>(header.masks.size()) };
  RequireWithinLimits(layout);
  const bool        hasRuns = header.coding == RunsOfBytes || header.coding == RunsOfNibbles;
  const unsigned    bits = hasRuns ? 8 : header.bits;
  const std::size_t rowBytes = RowBytes(header.width, bits);
  std::string       rows = file.substr(std::min(header.start, file.size()));
  rows = hasRuns ? ExpandRuns(rows, header) : rows;
  // A colour profile, or a scanner's own data, may follow the pixels whose size the header gives.
  const bool givesSize =
    !hasRuns && (WordAt(file, 2, 4) == header.start + rowBytes * header.height ||
                 (header.infoBytes >= PlainInfoBytes && WordAt(file, 34, 4) == rowBytes * header.height));
  RequireDeclaredSize(
    givesSize ? std::min(rows.size(), rowBytes * header.height) : rows.size(), rowBytes * header.height, layout);

  const auto pixels = UntouchedBytes(layout.SliceBytes());
  for (Coordinate y = 0; y < header.height; ++y)
  {
    const std::string_view row =
      std::string_view(rows).substr((header.isTopDown ? y : header.height - 1 - y) * rowBytes, rowBytes);
    DecodeRow(row, bits, header, layout.channels, pixels.get() + y * header.width * layout.channels);
  }
  Source      source = SourceOwning(layout, pixels);
  std::string gap = file.substr(header.end, header.start - header.end);
  source.metadata.mark = Mark::TakeFrom(gap.erase(std::min(gap.find('\0'), gap.size())));
  source.fields = BmpFields{ header.infoBytes >= PlainInfoBytes ? file.substr(38, 8) : WordOf(0, 8) };
  return source;
}

std::vector<std::string>
BmpCaveats(const Source & source, const std::string &)
{
  if (source.layout.channels % 2 == 0)
  {
    return { "ITK cannot open a BMP that declares an alpha channel; for ITK, write .png" };
  }
  return {};
}

Encoder
StartBmp(const Source & source, const Destination & destination)
{
  const Layout   layout = source.layout;
  const unsigned bytes = layout.channels == 2 ? 4 : static_cast<unsigned>(layout.channels);
  return { [=, header = HeaderFor(source, 8 * bytes), write = destination.write](const std::uint8_t * pixels) {
    // Where blue, green, red and alpha are in a pixel.
    const std::array<unsigned, 4> order =
      layout.channels > 2 ? std::array{ 2U, 1U, 0U, 3U } : std::array{ 0U, 0U, 0U, 1U };
    std::string file = header;
    for (Coordinate y = layout.size[1] - 1; y >= 0; --y)
    {
      std::string row(RowBytes(layout.size[0], 8 * bytes), '\0');
      for (Coordinate k = 0; k < layout.size[0] * bytes; ++k)
      {
        row[k] = static_cast<char>(pixels[(y * layout.size[0] + k / bytes) * layout.channels + order[k % bytes]]);
      }
      file += row;
    }
    write(file.data(), file.size());
  } };
}
} // namespace despeckle
