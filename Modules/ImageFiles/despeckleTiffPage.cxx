#include "despeckleTiffPage.h"

#include "despeckleDeflate.h"

#include <cstring>

namespace despeckle
{
namespace
{
/** So many pixels of a row of a strip or a tile. `plane` is its sample's number, if the page is stored by plane. */
void
Unpack(const std::uint8_t * row, Coordinate count, const TiffPage & page, unsigned plane, const PixelSpan & result)
{
  const std::size_t bytes = (page.bits + 7) / 8;
  const unsigned    stored = page.isByPlane ? 1 : page.samples;
  const bool        hasPalette = !page.palette.colours.empty();
  if (!hasPalette && page.bits % 8 == 0 && stored == result.channels && stored == page.samples)
  {
    std::memcpy(result.first, row, count * result.PixelBytes());
    return;
  }
  const Coordinate colours = hasPalette ? page.palette.Channels() : 1;
  for (std::size_t k = 0; k < static_cast<std::size_t>(count) * stored; ++k)
  {
    const std::size_t sample = plane + k % stored;
    std::uint8_t *    pixel = result.first + k / stored * result.PixelBytes();
    std::uint64_t     value = page.bits % 8 != 0 ? PackedSample(row, k, page.bits) : 0;
    std::memcpy(&value, row + k * page.bits / 8, page.bits % 8 != 0 ? 0 : bytes);
    if (!hasPalette && sample < page.keptSamples)
    {
      std::memcpy(pixel + sample * bytes, &value, bytes);
    }
    else if (hasPalette && sample == 0)
    {
      page.palette.Put(value, colours, pixel);
    }
    else if (sample < page.keptSamples)
    {
      pixel[colours] = static_cast<std::uint8_t>(255 * value / ((1U << page.bits) - 1));
    }
  }
}

/** libtiff stops when it has the pixels that it expects, before a checksum and before any more. */
bool
HoldsMoreThan(const TiffFile & file, std::uint32_t piece, tmsize_t bytes, tmsize_t rowBytes)
{
  TIFF *     tiff = file.Handle();
  const auto compression = file.Get<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  const auto stored = static_cast<tmsize_t>(file.Get<const std::uint64_t *>(TIFFTAG_STRIPBYTECOUNTS)[piece]);
  const bool isDeflated = compression == COMPRESSION_ADOBE_DEFLATE || compression == COMPRESSION_DEFLATE;
  if (!isDeflated && compression != COMPRESSION_LZW)
  {
    return compression == COMPRESSION_NONE && stored >= bytes + rowBytes;
  }
  std::string packed(stored, '\0');
  file.Require((TIFFIsTiled(tiff) != 0 ? TIFFReadRawTile : TIFFReadRawStrip)(tiff, piece, packed.data(), stored) ==
               stored);
  if (isDeflated)
  {
    return static_cast<tmsize_t>(Inflated(ByteRange(std::move(packed))).Size()) >= bytes + rowBytes;
  }
#if TIFFLIB_VERSION >= 20191103
  const auto more = UntouchedBytes(bytes + rowBytes);
  const bool givesMore = TIFFReadFromUserBuffer(tiff, piece, packed.data(), stored, more.get(), bytes + rowBytes) == 1;
  TiffFile::ForgetComplaints();
  return givesMore;
#else
  // The libtiff that ITK 5.4 carries cannot be asked for more.
  return false;
#endif
}

void
ReadPieces(const TiffFile & file, const TiffPage & page, const PixelSpan & picture)
{
  TIFF *           tiff = file.Handle();
  const bool       isTiled = TIFFIsTiled(tiff) != 0;
  const Coordinate rows = std::min<Coordinate>(file.Get<std::uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX), page.size[1]);
  const Index      cell =
    isTiled ? Index{ file.Get<std::uint32_t>(TIFFTAG_TILEWIDTH), file.Get<std::uint32_t>(TIFFTAG_TILELENGTH), 1 }
                 : Index{ page.size[0], rows, 1 };
  const tmsize_t pieceBytes = isTiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
  const tmsize_t rowBytes = isTiled ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
  file.Require(pieceBytes > 0 && cell[0] > 0 && cell[1] > 0);
  const auto       piece = UntouchedBytes(pieceBytes);
  const Coordinate planes = page.isByPlane ? page.samples : 1;
  const Box        cells = picture.box.Cells(cell);
  std::uint32_t    number = 0;
  for (const auto [column, line, plane] : Positions(Box::OfSize(cells.Size(0), cells.Size(1), planes)))
  {
    const Box      box = BoxAt({ column, line, 0 }).Pixels(cell).Intersection(picture.box);
    const tmsize_t count =
      (isTiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, number, piece.get(), pieceBytes);
    file.Require(count >= box.Size(1) * rowBytes);
    if (HoldsMoreThan(file, number++, pieceBytes, rowBytes))
    {
      throw std::runtime_error("it has more pixels than it declares, or they are damaged");
    }
    for (const Index row : Rows(box))
    {
      Unpack(piece.get() + (row[1] - box.lower[1]) * rowBytes,
             box.Size(0),
             page,
             static_cast<unsigned>(plane),
             { picture.At(row), {}, picture.type, picture.channels });
    }
  }
}

} // namespace

TiffPage::TiffPage(const TiffFile & file)
  : size{ file.Get<std::uint32_t>(TIFFTAG_IMAGEWIDTH), file.Get<std::uint32_t>(TIFFTAG_IMAGELENGTH), 1 }
  , samples(file.Get<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1))
  , bits(file.Get<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1))
  , format(file.Get<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT))
  , colours(file.Get<std::uint16_t>(TIFFTAG_PHOTOMETRIC, samples > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK))
  , isByPlane(samples > 1 && file.Get<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE)
  , keptSamples(
      NeedsConversion()
        ? samples
        : std::min(samples, colours == PHOTOMETRIC_PALETTE || (bits < 8 && colours < PHOTOMETRIC_RGB) ? 2U : 4U))
{
  std::array<std::uint16_t *, 3> map{};
  if (colours == PHOTOMETRIC_PALETTE && bits <= 16 &&
      TIFFGetField(file.Handle(), TIFFTAG_COLORMAP, map.data(), &map[1], &map[2]) == 1)
  {
    // Some writers give the colours 8 bits in place of 16.
    const bool isWide = std::any_of(map.begin(), map.end(), [&](const std::uint16_t * levels) {
      return *std::max_element(levels, levels + (1U << bits)) > UINT8_MAX;
    });
    for (unsigned index = 0; index < 1U << bits; ++index)
    {
      const auto level = [&](unsigned channel) {
        return static_cast<std::uint8_t>(map[channel][index] >> (isWide ? 8U : 0U));
      };
      palette.colours.push_back({ level(0), level(1), level(2) });
    }
  }
  else if (bits < 8 && colours < PHOTOMETRIC_RGB)
  {
    for (unsigned index = 0; index < 1U << bits; ++index)
    {
      const auto level = static_cast<std::uint8_t>(255 * index / ((1U << bits) - 1));
      palette.colours.push_back({ level, level, level });
    }
  }
}

Layout
TiffPage::GetLayout() const
{
  if (NeedsConversion() || !palette.colours.empty())
  {
    return { size, 1, SampleType::UInt8, NeedsConversion() ? 3 : palette.Channels() + keptSamples - 1 };
  }
  const bool isPacked = bits % 8 != 0 && bits < 16 && format == SAMPLEFORMAT_UINT;
  const bool isFloating = format == SAMPLEFORMAT_IEEEFP;
  const bool isKnown = (isPacked || bits % 8 == 0) && format <= SAMPLEFORMAT_VOID;
  return { size,
           1,
           SampleTypeOf(isKnown ? (bits + 7) / 8 : 0, isFloating || format == SAMPLEFORMAT_INT, isFloating),
           colours == PHOTOMETRIC_RGB ? keptSamples : samples };
}

bool
TiffPage::IsLike(const TiffPage & other) const
{
  return size == other.size && GetLayout().type == other.GetLayout().type &&
         GetLayout().channels == other.GetLayout().channels;
}

void
ReadPage(const TiffFile & file, std::uint8_t * pixels)
{
  const TiffPage page(file);
  const Layout   layout = page.GetLayout();
  if (!page.NeedsConversion())
  {
    ReadPieces(file, page, { pixels, layout.Whole().box, layout.type, layout.channels });
    if (page.colours == PHOTOMETRIC_MINISWHITE)
    {
      TurnOver(pixels, layout, std::max(page.bits, 8U));
    }
    return;
  }
  const Coordinate count = page.size[0] * page.size[1];
  const auto       rgba = UntouchedBytes(4 * count);
  // Asking for its own orientation leaves the rows as they are stored.
  file.Require(TIFFReadRGBAImageOriented(file.Handle(),
                                         static_cast<std::uint32_t>(page.size[0]),
                                         static_cast<std::uint32_t>(page.size[1]),
                                         reinterpret_cast<std::uint32_t *>(rgba.get()),
                                         file.Get<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT),
                                         1) == 1);
  for (Coordinate k = 0; k < count; ++k)
  {
    std::copy_n(rgba.get() + 4 * k, 3, pixels + 3 * k);
  }
}

void
RequireData(const TiffFile & file, const TiffPage & page, std::uint64_t fileBytes)
{
  TIFF *       tiff = file.Handle();
  const auto   pieces = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  const auto * offsets = file.Get<const std::uint64_t *>(TIFFTAG_STRIPOFFSETS);
  const auto * lengths = file.Get<const std::uint64_t *>(TIFFTAG_STRIPBYTECOUNTS);
  for (std::uint32_t k = 0; k < pieces; ++k)
  {
    file.Require(offsets != nullptr && lengths != nullptr && offsets[k] > 0 && lengths[k] > 0 &&
                 offsets[k] < fileBytes && lengths[k] <= fileBytes - offsets[k]);
  }
  RequireWithinLimits(page.GetLayout());
}

} // namespace despeckle
