#include "despeckleGlimpse.h"

#include "despeckleImageWriter.h"
#include "despeckleJpegCodec.h"
#include "despecklePage.h"

namespace despeckle
{
namespace
{
constexpr Coordinate MostFrames = 8;
constexpr Coordinate FewestFrames = 4;
constexpr Coordinate LongestSide = 1280;

Source
Open(const fs::path & path)
{
  Ledger       ledger;
  DicomPointer file;
  return OpenSource(path, ledger, file, true);
}

Plan
TissuePlanOf(const Record & record, const JobOptions & options, Threads & threads)
{
  std::vector<DicomPointer> slices;
  if (record.volume)
  {
    std::transform(record.volume->begin(), record.volume->end(), std::back_inserter(slices), OpenDicom);
  }
  // Raw echoes are shown as they were before the speckle was taken out.
  Settings plain;
  plain.strength = options.settings.strength;
  const Source stored = record.volume ? ScansOf(slices)[0].ToSource() : Open(record.input);
  const Source source = AsBMode(stored, plain);
  return { options.WithThirdAxis(source), options.MaskingFor(source), std::nullopt, threads.AsWorkers() };
}

/** The means of squares of pixels, without alpha. */
PixelBuffer
Reduced(const PixelSpan & picture, Coordinate reduction)
{
  const Index cell = CellOf(reduction, 2);
  PixelBuffer small(picture.box.Cells(cell), SampleType::UInt8, picture.channels < 3 ? 1 : 3);
  for (const Index at : Positions(small.Bounds()))
  {
    const Box square = BoxAt(at).Pixels(cell).Intersection(picture.box);
    for (Coordinate channel = 0; channel < small.Span().channels; ++channel)
    {
      Coordinate sum = square.Count() / 2;
      for (const Index pixel : Positions(square))
      {
        sum += picture.At(pixel)[channel];
      }
      small.At(at[0], at[1], channel) = static_cast<std::uint8_t>(sum / std::max<Coordinate>(square.Count(), 1));
    }
  }
  return small;
}

std::size_t
BytesOf(const Glimpse::Urls & urls)
{
  return urls[0].size() + urls[1].size() + urls[2].size() + urls[3].size();
}
} // namespace

Glimpser::Glimpser(const Record & record, const JobOptions & options, Threads & threads)
  : m_Threads(threads)
  , m_Plan(TissuePlanOf(record, options, threads))
{}

Glimpse
Glimpser::Of(const Record & record, std::size_t budget) const
{
  const Layout &   layout = m_Plan.GetLayout();
  const Source     before = Regrouped(m_Plan.Reader().GetSource(), 1);
  const Source     after = Regrouped(Open(record.output), 1);
  const Box        box = before.layout.Whole().box;
  const Coordinate depth = layout.size[2];
  // The file's first slice among those of the plan.
  const Coordinate start =
    record.volume ? std::find(record.volume->begin(), record.volume->end(), record.input) - record.volume->begin() : 0;
  if (after.layout.size != before.layout.size || after.layout.frames != (record.volume ? 1 : before.layout.frames))
  {
    throw FileError(record.output, "has another size than its source");
  }
  const Coordinate run = std::min(after.layout.frames, depth > 1 ? depth : layout.frames);
  const Coordinate count = std::min(run, MostFrames);
  const auto &     spacing = before.geometry.spacing;
  Glimpse          glimpse{ {}, (run - count) / 2, after.layout.frames, depth > 1 };
  glimpse.reduction = CeilDivide(std::max(box.Size(0), box.Size(1)), LongestSide);
  glimpse.removedReduction = glimpse.reduction;
  glimpse.shape = std::clamp(
    static_cast<double>(box.Size(0)) * spacing[0] / (static_cast<double>(box.Size(1)) * spacing[1]), 0.1, 10.0);

  FrameStream            finder(m_Plan);
  std::optional<Display> display;
  JpegQuality            quality{ 90, true, true };
  for (Coordinate k = 0; k < count; ++k)
  {
    std::array<PixelBuffer, 4> rooms;
    const Coordinate           slice = start + glimpse.first + k;
    const PixelSpan            input = before.read(slice, box, rooms[0]);
    display = display ? display : Display(input);
    const PixelSpan     result = after.read(glimpse.first + k, box, rooms[2]);
    const std::array    shown{ display->Apply(input, rooms[1]), display->Apply(result, rooms[3]) };
    const std::optional removed = display->Removed(input, result);
    const PixelBuffer   tissue(box);
    finder.Run(SinkOf({ {}, tissue.Span().Moved({ 0, 0, slice }) }, depth),
               m_Threads,
               {},
               Part{ box.Shifted({ 0, 0, slice % depth }), slice / depth, slice / depth + 1 });
    std::replace(tissue.Span().first, tissue.Span().first + box.Count(), 1, UINT8_MAX);
    Glimpse::Urls urls;
    const auto    encodePictures = [&] {
      urls[0] = DataUrl("jpeg", EncodeJpeg(Reduced(shown[0], glimpse.reduction).Span(), {}, quality));
      urls[1] = DataUrl("jpeg", EncodeJpeg(Reduced(shown[1], glimpse.reduction).Span(), {}, quality));
      urls[2] = DataUrl("png", EncodePng(Reduced(tissue.Span(), glimpse.reduction).Span()));
    };
    const auto encodeRemoved = [&] {
      urls[3] = removed ? DataUrl("png", EncodePng(Reduced(removed->Span(), glimpse.removedReduction).Span())) : "";
    };
    encodePictures();
    encodeRemoved();
    // The first frame decides how coarse all must be. The larger part gives way.
    while (k == 0 && BytesOf(urls) * std::min(count, FewestFrames) > budget)
    {
      if (2 * urls[3].size() > BytesOf(urls))
      {
        ++glimpse.removedReduction;
        encodeRemoved();
        continue;
      }
      glimpse.reduction += quality.percent < 90 ? 1 : 0;
      quality.percent = quality.percent < 90 ? 90 : 70;
      encodePictures();
    }
    if (BytesOf(urls) > budget)
    {
      break;
    }
    budget -= BytesOf(urls);
    glimpse.frames.push_back(urls);
  }
  return glimpse;
}
} // namespace despeckle
