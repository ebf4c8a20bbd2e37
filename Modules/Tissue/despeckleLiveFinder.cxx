#include "despeckleLiveFinder.h"

#include "despeckleTissueFinder.h"

#include <utility>

namespace despeckle
{
namespace
{
PixelBuffer
ShownBy(const DisplayMap & display, const PixelSpan & grey)
{
  PixelBuffer room;
  return CopyOf(display.Apply(grey, room), grey.box);
}
} // namespace

BitImage
LiveFinder::Find(const PixelSpan & grey,
                 const BitImage &  coloured,
                 const Hints &     hints,
                 bool              maySample,
                 const Workers &   workers)
{
  const Workspace::Scope scope(m_Workspace);
  const bool             isBusy = TakeStep(hints, workers);
  const BitImage         ignored = FindExcluded(grey, coloured, hints.padding);
  const DisplayMap       display({ grey }, hints.padding);
  PixelBuffer            room;
  if (std::optional<BitImage> tissue =
        m_Known && m_Known->display.IsLike(display)
          ? m_Known->screen.TissueOf(m_Known->display.Apply(grey, room), ignored, m_Workspace, workers)
          : std::nullopt)
  {
    if (maySample && !isBusy)
    {
      m_Sample = SampleOf(grey, display, coloured);
    }
    return std::move(*tissue);
  }
  m_Sample.reset();
  const Watched &       watched = Watch(SampleOf(grey, display, coloured), hints, workers);
  const FrameAnalysis & analysis = watched.analyses.back();
  return analysis.TissueIn(analysis.Area(watched.hints)) - ignored;
}

bool
LiveFinder::TakeStep(const Hints & hints, const Workers & workers)
{
  constexpr std::size_t enough = 5;
  if (m_Learning)
  {
    if (std::optional<ClipScreen> screen = m_Learning->Step(workers))
    {
      m_Known = { m_Lesson.value().display, std::move(*screen) };
      m_Learning.reset();
      m_Lesson.reset();
    }
  }
  else if (m_Watched && m_Watched->analyses.size() >= enough)
  {
    BeginLearning();
  }
  else if (m_Sample && m_Sample->segmenter.HasStripsLeft())
  {
    m_Sample->segmenter.RunStrip(workers);
  }
  else if (m_Sample)
  {
    Watch(std::exchange(m_Sample, std::nullopt).value(), hints, workers);
  }
  else
  {
    return false;
  }
  return true;
}

LiveFinder::Sample
LiveFinder::SampleOf(const PixelSpan & grey, const DisplayMap & display, const BitImage & coloured) const
{
  const bool      joins = m_Watched && m_Watched->display.IsLike(display);
  PixelBuffer     picture = ShownBy(joins ? m_Watched->display : display, grey);
  ScreenSegmenter segmenter(m_Weights, picture.Span());
  return { CopyOf(grey, grey.box), display, coloured, joins, std::move(picture), std::move(segmenter) };
}

const LiveFinder::Watched &
LiveFinder::Watch(Sample sample, const Hints & hints, const Workers & workers)
{
  const PixelSpan grey = sample.grey.Span();
  const auto add = [&](Watched & watched, PixelBuffer & picture, ScreenSegmenter & segmenter) -> const FrameAnalysis & {
    ScreenSegmentation segmentation = std::move(segmenter).Finish(workers);
    watched.hints.coloured = watched.hints.coloured | sample.coloured;
    return watched.analyses.emplace_back(
      watched.pictures.emplace_back(std::move(picture)).Span(), std::move(segmentation), watched.hints, m_Workspace);
  };
  const auto addAnew = [&](Watched & watched) -> const FrameAnalysis & {
    PixelBuffer     picture = ShownBy(watched.display, grey);
    ScreenSegmenter segmenter(m_Weights, picture.Span());
    return add(watched, picture, segmenter);
  };
  if (sample.joins && m_Watched)
  {
    const FrameAnalysis & before = m_Watched->analyses.back();
    if (ClipScreen::AreAlike(before, add(*m_Watched, sample.picture, sample.segmenter)))
    {
      return *m_Watched;
    }
  }
  Watched & watched = m_Watched.emplace(Watched{ sample.display, ScreenContextOf(hints, sample.coloured, m_Weights) });
  const FrameAnalysis & first = sample.joins ? addAnew(watched) : add(watched, sample.picture, sample.segmenter);
  if (IsNegative(first, sample.display, grey, watched.hints, m_Workspace))
  {
    watched = { sample.display.Inverted(), watched.hints };
    addAnew(watched);
  }
  return watched;
}

void
LiveFinder::BeginLearning()
{
  Watched &                    lesson = m_Lesson.emplace(std::exchange(m_Watched, std::nullopt).value());
  std::vector<FrameAnalysis *> analyses(lesson.analyses.size());
  std::transform(lesson.analyses.begin(), lesson.analyses.end(), analyses.begin(), [](FrameAnalysis & analysis) {
    return &analysis;
  });
  m_Learning.emplace(std::move(analyses), lesson.hints);
}
} // namespace despeckle
