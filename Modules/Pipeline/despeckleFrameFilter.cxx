#include "despeckleFrameFilter.h"

#include "despeckleMasking.h"

namespace despeckle
{
namespace
{
Index
ToOrigin(const Box & box)
{
  return { -box.lower[0], -box.lower[1], 0 };
}
} // namespace

FrameFilter::FrameFilter(std::vector<View> views, const Layout & layout, double strength)
  : m_Views(std::move(views))
  , m_Layout(layout)
  , m_Share(BlendShare(strength))
{}

bool
FrameFilter::ChangesPixels() const
{
  return std::any_of(m_Views.begin(), m_Views.end(), [](const View & view) { return view.chain.ChangesPixels(); });
}

bool
FrameFilter::UsesNeighbours() const
{
  return std::any_of(m_Views.begin(), m_Views.end(), [](const View & view) { return view.chain.UsesNeighbours(); });
}

std::vector<std::string>
FrameFilter::Notes(const Settings & settings, const ExamDecision & exam, bool wasDetected) const
{
  const Method &           method = MethodOf(settings);
  std::vector<std::string> notes;
  if (wasDetected && !method.readsRadioFrequency)
  {
    notes.push_back("its samples are raw echoes, so the result is B-mode: their envelope, over " +
                    FormatNumber(EnvelopeOptions().dynamicRange) + " dB");
  }
  if (exam.IsLung())
  {
    notes.push_back(exam.Note());
    return notes;
  }
  if (settings.neighbours > 0 && (m_Layout.IsVolume() || method.readsRadioFrequency))
  {
    notes.push_back((m_Layout.IsVolume() ? "a volume" : method.name) +
                    " takes no neighbours, which are for the frames of a clip");
  }
  if (settings.look != Look::Clean && method.readsRadioFrequency)
  {
    notes.push_back(method.name + " makes a picture of RF lines, and has only one look");
  }
  if (settings.exam == Exam::Lung && method.readsRadioFrequency)
  {
    notes.push_back(method.name + " makes a picture of RF lines, whatever the exam");
  }
  if (settings.strength > 0 && !ChangesPixels() && !method.readsRadioFrequency)
  {
    notes.emplace_back("no speckled tissue was found, so " +
                       std::string(wasDetected ? "nothing was filtered" : "the pixels are unchanged"));
  }
  return notes;
}

FilterChain::Work
FrameFilter::WorkOn(const View &           view,
                    const Frame &          frame,
                    FilterChain::Scratch & scratch,
                    const Workers &        workers) const
{
  return { frame.masked.Moved(ToOrigin(view.box)),
           Box::OfSize(view.box.Size(0), view.box.Size(1), m_Layout.size[2]),
           scratch,
           workers };
}

void
FrameFilter::Remember(const Frame &          frame,
                      Filtered &             filtered,
                      FilterChain::Scratch & scratch,
                      const Workers &        workers) const
{
  filtered.resize(m_Views.size());
  for (std::size_t k = 0; k < m_Views.size(); ++k)
  {
    if (m_Views[k].chain.UsesNeighbours())
    {
      m_Views[k].chain.Remember(WorkOn(m_Views[k], frame, scratch, workers), filtered[k]);
    }
  }
}

void
FrameFilter::Filter(const Frame &                  frame,
                    const std::optional<Colours> & colours,
                    const Box &                    box,
                    const Results &                results,
                    FilterChain::Scratch &         scratch,
                    const Workers &                workers,
                    const Window &                 window) const
{
  const auto regionOf = [&](const View & view) {
    return box.Intersection(view.box.WithAxisOf(box, 2)).Shifted(ToOrigin(view.box));
  };
  if (results.tissue)
  {
    WriteTissue(frame.masked.mask, box, results.tissue);
  }
  if (results.labels)
  {
    FillBytes(results.labels, box, 0);
    for (const View & view : m_Views)
    {
      view.chain.Label(WorkOn(view, frame, scratch, workers), regionOf(view), results.labels.Moved(ToOrigin(view.box)));
    }
  }
  if (!results.pixels)
  {
    return;
  }
  const bool  hasAlpha = frame.samples.channels == 2;
  const Blend blend{ frame.masked.grey,
                     colours || hasAlpha ? scratch.luma.Reset(box, colours ? SampleType::UInt8 : results.pixels.type)
                                         : results.pixels,
                     m_Share };
  if (!m_Views[0].box.Contains(box.WithAxisOf(m_Views[0].box, 2)))
  {
    CopyPixels(blend.originals, blend.result, box);
  }
  for (std::size_t k = 0; k < m_Views.size(); ++k)
  {
    const View &            view = m_Views[k];
    const FilterChain::Work work = WorkOn(view, frame, scratch, workers);
    const Blend             output{ blend.originals.Moved(ToOrigin(view.box)),
                        blend.result.Moved(ToOrigin(view.box)),
                        blend.share };
    if (window.frames.empty() || !view.chain.UsesNeighbours())
    {
      view.chain.Filter(work, regionOf(view), output);
      continue;
    }
    Neighbours neighbours;
    for (std::size_t other = window.own; other-- > 0;)
    {
      neighbours[0].push_back(&(*window.frames[other])[k]);
    }
    for (std::size_t other = window.own + 1; other < window.frames.size(); ++other)
    {
      neighbours[1].push_back(&(*window.frames[other])[k]);
    }
    view.chain.Finish(work, (*window.frames[window.own])[k], neighbours, regionOf(view), output);
  }
  if (hasAlpha)
  {
    CopyPixels(frame.samples, results.pixels, box);
    CopyChannel(blend.result, 0, results.pixels, 0, box);
  }
  else if (colours)
  {
    colours->Relight(frame.samples,
                     blend.originals,
                     blend.result,
                     frame.masked.mask,
                     ChangesPixels() ? m_Share : 0,
                     box,
                     results.pixels);
  }
}
} // namespace despeckle
