#include "despeckleFormatFunctions.h"
#include "despeckleTiffPage.h"
#include "despeckleTiffStack.h"

#include <mutex>
#include <utility>

namespace despeckle
{
namespace
{
TiffResolution
ResolutionOf(const TiffFile & file)
{
  const auto unit = file.Get<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
  return { { file.Get<float>(TIFFTAG_XRESOLUTION), file.Get<float>(TIFFTAG_YRESOLUTION) },
           unit == RESUNIT_INCH ? 25.4 : (unit == RESUNIT_CENTIMETER ? 10 : 0) };
}

/** ImageJ stores signed words with 32768 added, and a calibration that takes it off. */
bool
HasShiftedSamples(const TiffPage & page, const TiffStack & stack)
{
  return page.GetLayout().type == SampleType::UInt16 && page.samples == 1 && stack.rescale.slope == 1 &&
         stack.rescale.intercept == INT16_MIN;
}

/** Only the first page's description is read, but Bio-Formats may have repeated it on each. */
void
KeepDescription(const std::string & description, std::vector<std::vector<TiffTag>> & pages)
{
  std::optional<std::string> first;
  for (std::vector<TiffTag> & tags : pages)
  {
    for (TiffTag & tag : tags)
    {
      if (tag.number == TIFFTAG_IMAGEDESCRIPTION && (&tags == pages.data() || tag.bytes == first))
      {
        first = std::exchange(tag.bytes, description);
      }
    }
  }
}

TiffFields
Describe(const TiffFile & file, const TiffPage & page, const TiffStack & stack, Source & source)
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

  fields.isShifted = HasShiftedSamples(page, stack);

  source.geometry.dimensions = source.layout.IsVolume() ? 3 : 2;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    source.geometry.spacing[axis] = std::isnormal(stack.spacing[axis]) ? std::abs(stack.spacing[axis]) : 1;
    source.geometry.origin[axis] = std::isfinite(stack.origin[axis]) ? stack.origin[axis] : 0;
  }
  const auto compression = file.Get<std::uint16_t>(TIFFTAG_COMPRESSION);
  source.hints.lossy = compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG;
  source.hints.mayBeVectors = page.samples > 2 && page.colours < PHOTOMETRIC_RGB;
  Metadata &  metadata = source.metadata;
  std::string software = file.Text(TIFFTAG_SOFTWARE);
  metadata.mark = Mark::TakeFrom(software);
  metadata.particulars = stack.particulars;
  metadata.notes = stack.notes;
  if (!fields.isShifted && !IsFloating(source.layout.type) && page.samples == 1 && page.palette.colours.empty())
  {
    // ImageJ shifts signed words in the same way before it calibrates them.
    const double shift = source.layout.type == SampleType::Int16 ? -INT16_MIN : 0;
    metadata.rescale = stack.rescale;
    metadata.rescale.intercept +=
      stack.rescale.slope != 1 || stack.rescale.intercept != 0 ? shift * stack.rescale.slope : 0;
  }
  if (page.keptSamples < page.samples || (page.NeedsConversion() && extras > 0))
  {
    metadata.notes.emplace_back("extra samples of its pixels are left out");
  }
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
  const TiffPage      first(file);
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
      const TiffPage page(file);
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
  const TiffStack stack =
    ReadStack(file.Text(TIFFTAG_IMAGEDESCRIPTION), static_cast<Coordinate>(pages->offsets.size()), ResolutionOf(file));
  Layout     layout = first.GetLayout();
  const auto readPage = [pages,
                         shifted = HasShiftedSamples(first, stack) ? layout.SliceBytes() : 0](std::uint8_t * pixels) {
    ReadPage(pages->file, pixels);
    ShiftWords(pixels, shifted);
  };
  layout.type = HasShiftedSamples(first, stack) ? SampleType::Int16 : layout.type;
  // A compressed page shows only by being read that it has the pixels that it declares.
  const auto firstPixels = UntouchedBytes(layout.SliceBytes());
  readPage(firstPixels.get());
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
                          readPage(slices + (slice - from) * layout.SliceBytes());
                        }
                      });
  TiffFields fields = Describe(file, first, stack, source);
  if (stack.keptDescription && layout.channels == first.samples)
  {
    KeepDescription(*stack.keptDescription, *tags);
    fields.tags = tags;
  }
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
