#include "despeckleInspection.h"

#include "despeckleImageWriter.h"

namespace despeckle
{
Inspection
Inspect(const Source & source, const Masking & masking)
{
  Inspection inspection;
  inspection.source = source;
  const StackFilter filter(source.stack, masking, {});
  inspection.source.stack = filter.GetStack();
  const Coordinate slice = filter.GetStack().isVolume ? filter.GetStack().layout.size[2] / 2 : 0;
  filter.Reader().Read(slice, slice + 1, inspection.shown);
  for (const StackFilter::View & view : filter.Views())
  {
    inspection.views.push_back({ view.box, view.model.value_or(SpeckleModel()) });
  }
  inspection.automaticMethod = filter.GetMethod().name;
  inspection.notes = filter.Notes();
  const auto weightOf = [](const Inspection::View & view) { return view.model.HasSpeckle() ? view.box.Count() : 0; };
  std::stable_sort(inspection.views.begin(), inspection.views.end(), [&](const auto & a, const auto & b) {
    return weightOf(a) > weightOf(b);
  });
  Slab & shown = inspection.shown;
  shown.mask.resize(shown.box.Count(), 1);
  for (const auto [x, y, z] : Positions(shown.box))
  {
    if (shown.mask[shown.box.Offset(x, y, z)] != 0)
    {
      ++inspection.tissuePixels;
      inspection.tissueBounds = inspection.tissueBounds.Union(BoxAt({ x, y, 0 }));
    }
  }
  return inspection;
}

Inspection
Inspect(const fs::path & path, const JobOptions & options)
{
  DicomPointer file;
  Source       source = OpenSource(path, *options.ledger, file, true);
  source.stack = options.WithThirdAxis(source.stack);
  Inspection inspection = Blaming(path, [&] { return Inspect(source, options.MaskingFor(source.stack.layout)); });
  inspection.file = file;
  if (inspection.file)
  {
    inspection.notes.insert(inspection.notes.end(),
                            inspection.file->GetHeader().warnings.begin(),
                            inspection.file->GetHeader().warnings.end());
  }
  return inspection;
}

void
Inspection::WriteOverlay(const fs::path & path, Ledger & ledger, bool overwrite) const
{
  const StackLayout & layout = source.stack.layout;
  const Coordinate    count = layout.SlicePixels();
  std::vector<float>  values(count + MaximumLanes);
  for (const Index row : Rows(shown.box))
  {
    shown.View(layout.type, {}).WithMask(nullptr, {}).Read(row, layout.size[0], &values[row[1] * layout.size[0]]);
  }
  values.resize(count);
  const std::vector<std::uint8_t> grey = ToDisplayLevels(values);
  std::vector<std::uint8_t>       rgb(3 * count);
  for (Coordinate k = 0; k < 3 * count; ++k)
  {
    const int level = layout.channels >= 3 ? shown.samples[k / 3 * layout.channels + k % 3] : grey[k / 3];
    rgb[k] = static_cast<std::uint8_t>(shown.mask[k / 3] == 0 ? level : level * 3 / 4 + (k % 3 == 1 ? 63 : 0));
  }
  Source picture;
  picture.stack.layout = { { layout.size[0], layout.size[1], 1 }, SampleType::UInt8, 3 };
  ImageWriter writer(path, picture, ledger);
  writer.Write(0, 1, rgb.data());
  if (!writer.Commit(overwrite))
  {
    ThrowTaken(path);
  }
}
} // namespace despeckle
