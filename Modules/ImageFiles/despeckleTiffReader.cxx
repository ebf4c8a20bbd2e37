#include "despeckleDeflate.h"
#include "despeckleFormatFunctions.h"
#include "despecklePalette.h"
#include "despeckleTiffFile.h"
#include "despeckleTiffStack.h"

#include <cstring>
#include <mutex>

namespace despeckle
{
namespace
{
/** How the present page is stored. */
struct Page
{
  explicit Page(const TiffFile & file)
    : size{ file.Get<std::uint32_t>(TIFFTAG_IMAGEWIDTH), file.Get<std::uint32_t>(TIFFTAG_IMAGELENGTH), 1 }
    , samples(file.Get<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1))
    , bits(file.Get<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1))
    , format(file.Get<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT))
    , colours(file.Get<std::uint16_t>(TIFFTAG_PHOTOMETRIC, samples > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK))
    , isByPlane(samples > 1 && file.Get<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE)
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
    else if (bits < 8 && samples == 1)
    {
      for (unsigned index = 0; index < 1U << bits; ++index)
      {
        const auto level = static_cast<std::uint8_t>(255 * index / ((1U << bits) - 1));
        palette.colours.push_back({ level, level, level });
      }
    }
  }

  /** Anything but plain grey, RGB or a palette is left to libtiff to make RGB of. */
  bool
  NeedsConversion() const
  {
    return colours > PHOTOMETRIC_PALETTE;
  }

  Layout
  GetLayout() const
  {
    if (NeedsConversion() || !palette.colours.empty())
    {
      return { size, 1, SampleType::UInt8, NeedsConversion() ? 3 : palette.Channels() };
    }
    const bool isPacked = bits % 8 != 0 && bits < 16 && format == SAMPLEFORMAT_UINT;
    const bool isFloating = format == SAMPLEFORMAT_IEEEFP;
    const bool isKnown = (isPacked || bits % 8 == 0) && format <= SAMPLEFORMAT_VOID;
    return {
      size, 1, SampleTypeOf(isKnown ? (bits + 7) / 8 : 0, isFloating || format == SAMPLEFORMAT_INT, isFloating), samples
    };
  }

  bool
  IsLike(const Page & other) const
  {
    return size == other.size && GetLayout().type == other.GetLayout().type &&
           GetLayout().channels == other.GetLayout().channels;
  }

  Index    size;
  unsigned samples;
  unsigned bits;
  unsigned format;
  unsigned colours;
  bool     isByPlane;
  Palette  palette;
};

/** A row of a strip or a tile, with so many samples, each of which goes `step` bytes after the last. */
void
Unpack(const std::uint8_t * row, std::size_t count, const Page & page, Coordinate step, std::uint8_t * result)
{
  const std::size_t bytes = (page.bits + 7) / 8;
  if (page.palette.colours.empty() && page.bits % 8 == 0 && static_cast<std::size_t>(step) == bytes)
  {
    std::memcpy(result, row, count * bytes);
    return;
  }
  for (std::size_t k = 0; k < count; ++k, result += step)
  {
    std::uint64_t value = page.bits % 8 != 0 ? PackedSample(row, k, page.bits) : 0;
    std::memcpy(&value, row + k * page.bits / 8, page.bits % 8 != 0 ? 0 : bytes);
    if (page.palette.colours.empty())
    {
      std::memcpy(result, &value, bytes);
    }
    else
    {
      page.palette.Put(value, step, result);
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
ReadPieces(const TiffFile & file, const Page & page, const PixelSpan & picture)
{
  TIFF *           tiff = file.Handle();
  const bool       isTiled = TIFFIsTiled(tiff) != 0;
  const Coordinate rows = std::min<Coordinate>(file.Get<std::uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX), page.size[1]);
  const Index      cell =
    isTiled ? Index{ file.Get<std::uint32_t>(TIFFTAG_TILEWIDTH), file.Get<std::uint32_t>(TIFFTAG_TILELENGTH), 1 }
                 : Index{ page.size[0], rows, 1 };
  const tmsize_t pieceBytes = isTiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
  const tmsize_t rowBytes = isTiled ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
  file.Require(pieceBytes > 0 && cell[0] > 0 && cell[1] > 0 && (page.palette.colours.empty() || page.samples == 1));
  const auto       piece = UntouchedBytes(pieceBytes);
  const Coordinate planes = page.isByPlane ? page.samples : 1;
  const Coordinate sampleBytes = picture.PixelBytes() / page.samples;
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
             box.Size(0) * page.samples / planes,
             page,
             sampleBytes * planes,
             picture.At(row) + plane * sampleBytes);
    }
  }
}

void
ReadPage(const TiffFile & file, std::uint8_t * pixels)
{
  const Page   page(file);
  const Layout layout = page.GetLayout();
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

/** So that no memory is taken for pixels that the file cannot hold. */
void
RequireData(const TiffFile & file, const Page & page, std::uint64_t fileBytes)
{
  TIFF *       tiff = file.Handle();
  const auto   pieces = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  const auto * offsets = file.Get<const std::uint64_t *>(TIFFTAG_STRIPOFFSETS);
  const auto * lengths = file.Get<const std::uint64_t *>(TIFFTAG_STRIPBYTECOUNTS);
  file.Require(offsets != nullptr && lengths != nullptr);
  for (std::uint32_t k = 0; k < pieces; ++k)
  {
    file.Require(offsets[k] > 0 && lengths[k] > 0 && offsets[k] < fileBytes && lengths[k] <= fileBytes - offsets[k]);
  }
  RequireWithinLimits(page.GetLayout());
}

TiffFields
Describe(const TiffFile & file, const Page & page, const TiffStack & stack, Source & source)
{
  TiffFields      fields{ {},
                     { file.Get<float>(TIFFTAG_XRESOLUTION), file.Get<float>(TIFFTAG_YRESOLUTION) },
                     file.Get<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH),
                     page.colours == PHOTOMETRIC_MINISWHITE,
                     page.isByPlane,
                     TIFFIsBigEndian(file.Handle()) != 0 };
  std::uint16_t   extras = 0;
  std::uint16_t * kinds = nullptr;
  fields.alpha =
    TIFFGetField(file.Handle(), TIFFTAG_EXTRASAMPLES, &extras, &kinds) == 1 && extras > 0 ? kinds[0] : fields.alpha;
  fields.highestValue = page.palette.colours.empty() ? file.Get<std::uint16_t>(TIFFTAG_MAXSAMPLEVALUE) : 0;

  const double unit =
    stack.unit > 0
      ? stack.unit
      : (fields.resolutionUnit == RESUNIT_INCH ? 25.4 : (fields.resolutionUnit == RESUNIT_CENTIMETER ? 10 : 0));
  source.geometry.dimensions = source.layout.IsVolume() ? 3 : 2;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const double spacing = stack.spacing[axis] > 0 || axis == 2 ? stack.spacing[axis] : unit / fields.resolution[axis];
    source.geometry.spacing[axis] = std::isnormal(spacing) ? std::abs(spacing) : 1;
  }
  const auto compression = file.Get<std::uint16_t>(TIFFTAG_COMPRESSION);
  source.hints.lossy = compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG;
  source.hints.mayBeVectors = page.samples > 2 && page.colours < PHOTOMETRIC_RGB;
  Metadata &  metadata = source.metadata;
  std::string software = file.Text(TIFFTAG_SOFTWARE);
  metadata.mark = Mark::TakeFrom(software);
  metadata.times = Times::Even(stack.frames, stack.frameTime);
  metadata.orientation = file.Get<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  metadata.significantBits = page.palette.colours.empty() && page.bits % 8 != 0 ? page.bits : 0;
  if (fields.highestValue > 0 && fields.highestValue < std::ldexp(1.0, static_cast<int>(page.bits)) - 1)
  {
    metadata.particulars.emplace_back("the highest value of a sample");
  }
  if (file.Get<std::uint64_t>(TIFFTAG_EXIFIFD) != 0)
  {
    metadata.notes.emplace_back("its Exif data is left out");
  }
  if (fields.isWhiteAtZero)
  {
    metadata.particulars.emplace_back("the polarity, so the values are turned over to look the same");
  }
  return fields;
}

struct OpenPages
{
  explicit OpenPages(const fs::path & path)
    // Not mapped into memory, and with strips as they are stored.
    : file(path, "rmc", "not a TIFF file, or a truncated or damaged one")
  {}

  TiffFile                   file;
  std::vector<std::uint64_t> offsets;
  std::mutex                 mutex;

  void
  TurnTo(Coordinate page) const
  {
    if (TIFFCurrentDirOffset(file.Handle()) != offsets[page] && TIFFSetSubDirectory(file.Handle(), offsets[page]) != 1)
    {
      file.Require(false);
    }
    TiffFile::ForgetComplaints();
  }
};
} // namespace

Source
OpenTiff(const fs::path & path)
{
  const auto          pages = std::make_shared<OpenPages>(path);
  const TiffFile &    file = pages->file;
  const Page          first(file);
  const std::uint64_t fileBytes = fs::file_size(path);
  const auto          tags = std::make_shared<std::vector<std::vector<TiffTag>>>();
  bool                hasPreviews = false;
  for (bool isLast = false; !isLast;)
  {
    TiffFile::ForgetComplaints();
    const bool isPreview =
      !pages->offsets.empty() && (file.Get<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
    hasPreviews = hasPreviews || isPreview;
    if (!isPreview)
    {
      const Page page(file);
      RequireData(file, page, fileBytes);
      if (!page.IsLike(first))
      {
        throw std::runtime_error("its pages differ in size or in the type of their pixels");
      }
      pages->offsets.push_back(TIFFCurrentDirOffset(file.Handle()));
      tags->push_back(CarriedTags(file));
    }
    isLast = TIFFLastDirectory(file.Handle()) != 0;
    if (!isLast && TIFFReadDirectory(file.Handle()) != 1)
    {
      file.Require(false);
    }
  }
  pages->TurnTo(0);
  const TiffStack stack(file.Text(TIFFTAG_IMAGEDESCRIPTION), static_cast<Coordinate>(pages->offsets.size()));
  Layout          layout = first.GetLayout();
  // A compressed page shows only by being read that it has the pixels that it declares.
  const auto firstPixels = UntouchedBytes(layout.SliceBytes());
  ReadPage(file, firstPixels.get());
  layout.size[2] = stack.depth;
  layout.frames = stack.frames;
  RequireWithinLimits(layout);
  Source     source = pages->offsets.size() == 1
                        ? SourceOwning(layout, firstPixels)
                        : SourceOf(layout, [=](Coordinate from, Coordinate end, std::uint8_t * slices) {
                        const std::lock_guard lock(pages->mutex);
                        for (Coordinate slice = from; slice < end; ++slice)
                        {
                          pages->TurnTo(stack.PageOf(slice));
                          ReadPage(pages->file, slices + (slice - from) * layout.SliceBytes());
                        }
                      });
  TiffFields fields = Describe(file, first, stack, source);
  const bool isAsStored =
    layout.channels == first.samples && (!stack.isTimeFirst || stack.depth == 1 || stack.frames == 1);
  fields.tags = isAsStored ? tags : nullptr;
  if (std::any_of(tags->front().begin(), tags->front().end(), [](const TiffTag & tag) {
        return tag.number != TIFFTAG_SOFTWARE && tag.number != TIFFTAG_IMAGEDESCRIPTION;
      }))
  {
    source.metadata.particulars.emplace_back("the other TIFF tags");
  }
  if (hasPreviews)
  {
    source.metadata.notes.emplace_back("its smaller previews are left out");
  }
  source.fields = fields;
  return source;
}
} // namespace despeckle
