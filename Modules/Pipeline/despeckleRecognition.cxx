#include "despeckleRecognition.h"

#include "despeckleLungNetwork.h"
#include "despeckleMethods.h"

namespace despeckle
{
namespace
{
/** Each sample is seen with the next, and the last with the first. */
double
MeanLogit(const std::vector<Thumbnail> & samples, const Weights & weights)
{
  double sum = 0;
  int    count = 0;
  for (std::size_t k = 0; k < samples.size(); ++k)
  {
    const double logit = LungLogit(weights, samples[k], samples[(k + 1) % samples.size()]);
    sum += logit > NoEchoes ? logit : 0;
    count += logit > NoEchoes ? 1 : 0;
  }
  return count > 0 ? sum / count : NoEchoes;
}
} // namespace

std::optional<ExamDecision>
ExamWithoutPixels(const Settings & settings, const Hints & hints)
{
  return MethodOf(settings).readsRadioFrequency ? ExamDecision()
                                                : ExamDecision::WithoutPixels(settings.exam, hints.names);
}

Box
ScanToRecognise(Masked & frame, const Box & view, Masking::Mode mode)
{
  const Box extent = TissueBounds(frame, view);
  if (mode == Masking::Mode::Given && 4 * extent.Count() < view.Count())
  {
    frame.mask = {};
    return view;
  }
  return extent;
}

ExamDecision
RecogniseExam(const FrameReader & reader, const std::vector<Box> & views, const Settings & settings)
{
  const Source & source = reader.GetSource();
  const Layout & layout = source.layout;
  if (const auto known = ExamWithoutPixels(settings, source.hints))
  {
    return *known;
  }
  // One picture has no sliding to lose, and 4D is no cine of a lung.
  if (settings.strength == 0 || layout.StackSize()[2] == 1 || (layout.IsVolume() && layout.frames > 1))
  {
    return {};
  }

  std::vector<Box>                    scans(views.size());
  std::vector<std::vector<Thumbnail>> thumbnails(views.size());
  Frame                               room;
  for (const Coordinate picture : layout.IsVolume() ? SpreadSamples(layout.size[2]) : reader.SampleTimes())
  {
    const Index   depth{ 0, 0, picture % layout.size[2] };
    const Frame & frame =
      reader.Read(picture / layout.size[2], Box::OfSize(layout.size[0], layout.size[1]).Shifted(depth), room);
    for (std::size_t k = 0; k < views.size(); ++k)
    {
      Masked    masked = frame.masked.Moved({ 0, 0, -depth[2] });
      const Box scan = ScanToRecognise(masked, views[k], reader.GetMasking().mode);
      scans[k] = scans[k].Empty() ? scan : scans[k];
      if (!scan.Empty())
      {
        thumbnails[k].emplace_back(masked, scans[k]);
      }
    }
  }
  double highest = NoEchoes;
  for (const std::vector<Thumbnail> & ofView : thumbnails)
  {
    highest = std::max(highest, MeanLogit(ofView, settings.weights));
  }
  return ExamDecision::FromPixels(highest, source.hints.names);
}
} // namespace despeckle
