#include "despeckleInspection.h"

namespace despeckle
{
namespace
{
PixelBuffer
InRgb(const PixelSpan & picture, const std::optional<Colours> & colours, const Hints & hints)
{
  PixelBuffer rgb(picture.box, SampleType::UInt8, 3);
  PixelBuffer room;
  if (colours)
  {
    CopyPixels(colours->Rgb(picture, picture.box, room), rgb.Span(), picture.box);
    return rgb;
  }
  const PixelSpan grey = DisplayMap({ picture }, hints.padding).Apply(picture, room);
  for (const auto [x, y, z] : Positions(picture.box))
  {
    std::fill_n(&rgb.At(x, y), 3, *grey.At({ x, y, z }));
  }
  return rgb;
}
} // namespace

Inspection
Inspect(const Source & source, const Masking & masking, const Settings & settings)
{
  Inspection inspection;
  inspection.source = source;
  const Plan plan(source, masking, settings);
  for (const Plan::View & view : plan.Views())
  {
    inspection.views.push_back({ view.box, view.chain.Model().value_or(SpeckleModel()) });
  }
  inspection.automaticMethod = plan.GetMethod().name;
  inspection.exam = plan.GetExam();
  inspection.notes = plan.Notes();
  const auto weightOf = [](const Inspection::View & view) { return view.model.HasSpeckle() ? view.box.Count() : 0; };
  std::stable_sort(inspection.views.begin(), inspection.views.end(), [&](const auto & a, const auto & b) {
    return weightOf(a) > weightOf(b);
  });

  const Box            picture = Box::OfSize(source.layout.size[0], source.layout.size[1]);
  const Index          depth{ 0, 0, source.layout.size[2] / 2 };
  Frame                room;
  const Frame &        frame = plan.Reader().Read(0, picture.Shifted(depth), room);
  FilterChain::Scratch scratch;
  plan.Filter(frame, picture.Shifted(depth), { {}, inspection.tissue.Reset(picture).Moved(depth) }, scratch, {});
  inspection.shown = InRgb((plan.Reader().GetColours() ? frame.samples : frame.masked.grey).Slice(depth[2]),
                           plan.Reader().GetColours(),
                           source.hints);
  for (const auto [x, y, z] : Positions(picture))
  {
    if (inspection.tissue.At(x, y) != 0)
    {
      ++inspection.tissuePixels;
      inspection.tissueBounds = inspection.tissueBounds.Union(BoxAt({ x, y, 0 }));
    }
  }
  return inspection;
}
} // namespace despeckle
