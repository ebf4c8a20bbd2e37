#include "despeckleLiveStream.h"

#include "despeckleLiveFinder.h"
#include "despeckleModelFollower.h"

#include <tuple>

namespace despeckle
{
namespace
{
bool
AreEqual(const std::vector<Box> & first, const std::vector<Box> & second)
{
  return std::equal(first.begin(), first.end(), second.begin(), second.end(), [](const Box & a, const Box & b) {
    return a.lower == b.lower && a.upper == b.upper;
  });
}

/** Copies the frame, and returns whether it differs from what was there. */
bool
Renew(const Source & source, PixelBuffer & kept, PixelBuffer & spare)
{
  const Box   whole = source.layout.Whole().box;
  PixelBuffer room;
  CopyPixels(source.read(0, whole, room), spare.Reset(whole, source.layout.type, source.layout.channels), whole);
  std::swap(kept, spare);
  return kept.Bytes() != spare.Bytes();
}
} // namespace

/** Frames of one layout under one request. */
class LiveStream::Run
{
public:
  Run(const HostedPlan::Request & request, Masking::Mode mode)
    : m_Settings(request.settings.value())
    , m_Mode(mode)
    , m_Source{ request.image.layout, [this](Coordinate, const Box &, PixelBuffer &) { return m_Samples.Span(); } }
    , m_Whole(m_Source.layout.Whole().box)
    , m_Pixels(m_Whole, ResultTypeOf(m_Source.layout, m_Settings), m_Source.layout.channels)
    , m_Tissue(m_Whole)
    , m_Labels(m_Settings.wantsLabels ? m_Whole : Box())
  {
    m_Source.hints = request.image.hints;
    m_Source.geometry = request.image.geometry;
  }

  bool
  Suits(const HostedPlan::Request & request, Masking::Mode mode) const
  {
    const auto fields = [](const Source & of) {
      return std::tie(
        of.layout.size, of.layout.type, of.layout.channels, of.hints.lossy, of.hints.megahertz, of.hints.shows);
    };
    const Hints & hints = request.image.hints;
    return mode == m_Mode && request.settings == m_Settings && fields(request.image) == fields(m_Source) &&
           AreEqual(hints.views, m_Source.hints.views) && AreEqual(hints.excluded, m_Source.hints.excluded);
  }

  void
  Push(const HostedPlan::Request & request, Threads & threads, SpeckleModel & model, std::vector<std::string> & notes)
  {
    // The mask goes first, since in a host's pipeline its source may move the image's pixels.
    const bool masksAnew = request.mask && Renew(PlaceMask(*request.mask, request.image).source, m_Mask, m_SpareMask);
    if (!Renew(request.image, m_Samples, m_SpareSamples) && !masksAnew)
    {
      return;
    }
    const Results results{ m_Pixels.Span(), m_Tissue.Span(), m_Settings.wantsLabels ? m_Labels.Span() : PixelSpan() };
    // A volume has voxels enough for a steady model, and takes no neighbours.
    if (m_Source.layout.IsVolume() || request.masking.source.read)
    {
      m_Source.geometry = request.image.geometry;
      const Plan plan(m_Source,
                      request.mask ? Masking(m_Mode, SourceOf(m_Mask.Span())) : request.masking,
                      m_Settings,
                      threads.AsWorkers());
      FrameStream(plan).Run(SinkOf(results, 1), threads);
      model = plan.LargestView().chain.Model().value_or(SpeckleModel());
      notes = plan.Notes();
      return;
    }
    if (m_Age == 0)
    {
      RequireFit();
    }
    const Workers           workers = threads.AsWorkers();
    const FilterChain::Work work{ FindTissue(), m_Whole, m_Scratch, workers };
    const FilterChain &     chain = Follow(work);
    Filter(chain, work, results);
    model = chain.Model().value_or(SpeckleModel());
    notes.assign(chain.ChangesPixels() || m_Settings.strength <= 0 ? 0 : 1, NoTissueNote);
    ++m_Age;
  }

  void
  CopyResults(const Box & box, const Results & results) const
  {
    for (const auto & [kept, wanted] : { std::pair(m_Pixels.Span(), results.pixels),
                                         std::pair(m_Tissue.Span(), results.tissue),
                                         std::pair(m_Labels.Span(), results.labels) })
    {
      if (kept && wanted)
      {
        CopyPixels(kept, wanted, box);
      }
    }
  }

private:
  /** A plan that filters nothing still refuses what cannot be filtered. */
  void
  RequireFit() const
  {
    Settings idle = m_Settings;
    idle.strength = 0;
    const Plan plan(m_Source, { Masking::Mode::None }, idle);
  }

  /** The costly steps take turns, so that no frame is slow. */
  bool
  IsTurnOf(Coordinate step) const
  {
    constexpr Coordinate young = 48;
    return m_Age % (m_Age < young || step == 0 ? 4 : 32) == step;
  }

  Masked
  FindTissue()
  {
    const PixelSpan samples = m_Samples.Span();
    const bool      finds = m_Mode == Masking::Mode::Automatic;
    Masked          masked{ samples, m_Mask.Span() };
    BitImage        coloured(m_Whole);
    if (samples.channels > 1)
    {
      if (!m_Colours || !m_Follower.IsSettled() || IsTurnOf(1))
      {
        m_Colours.emplace(samples, AllowedBy(m_Source.hints, m_Whole));
      }
      masked.grey = m_Luma.Reset(m_Whole);
      coloured = m_Colours->Separate(samples, masked.grey, finds).Dilated(1, 1);
    }
    if (finds)
    {
      masked.mask = m_Mask.Reset(m_Whole);
      m_Finder.Find(masked.grey, coloured, m_Source.hints, IsTurnOf(2)).ToBytes(masked.mask.first);
    }
    return masked;
  }

  const FilterChain &
  Follow(const FilterChain::Work & work)
  {
    Survey::Subject subject{ m_Whole, 2, work.input.MayHaveGaps(), [&](const Box &) { return work.input; }, {} };
    subject.workers = work.workers;
    const bool measures = (!m_Follower.IsSettled() || IsTurnOf(0)) && m_Settings.strength > 0;
    const bool changed = measures && m_Follower.Add(m_Settings.model ? *m_Settings.model : Survey(subject).Model());
    if (changed || !m_Chain || (measures && !m_Chain->ChangesPixels()))
    {
      Settings settings = m_Settings;
      settings.model = m_Follower.Model();
      Survey survey = settings.SurveyOf(subject);
      m_Chain.emplace(settings, survey, m_Source, true);
    }
    return *m_Chain;
  }

  void
  Filter(const FilterChain & chain, const FilterChain::Work & work, const Results & results)
  {
    WriteTissue(work.input.mask, m_Whole, results.tissue);
    if (results.labels)
    {
      FillBytes(results.labels, m_Whole, 0);
      chain.Label(work, m_Whole, results.labels);
    }
    const Blend blend{ work.input.grey,
                       m_Colours ? m_Scratch.luma.Reset(m_Whole) : results.pixels,
                       BlendShare(m_Settings.strength) };
    if (chain.UsesNeighbours())
    {
      m_Recent.resize(std::min<std::size_t>(m_Recent.size(), m_Settings.NeighboursInUse()) + 1);
      std::rotate(m_Recent.begin(), m_Recent.end() - 1, m_Recent.end());
      chain.Remember(work, m_Recent[0]);
      Neighbours earlier;
      std::transform(m_Recent.begin() + 1,
                     m_Recent.end(),
                     std::back_inserter(earlier[0]),
                     [](const FilteredFrame & frame) { return &frame; });
      chain.Finish(work, m_Recent[0], earlier, m_Whole, blend);
    }
    else
    {
      chain.Filter(work, m_Whole, blend);
    }
    if (m_Colours)
    {
      m_Colours->Relight(m_Samples.Span(), blend.originals, blend.result, m_Whole, results.pixels);
    }
  }

  Settings      m_Settings;
  Masking::Mode m_Mode;
  Source        m_Source;
  Box           m_Whole;
  Coordinate    m_Age{};

  PixelBuffer m_Samples;
  PixelBuffer m_SpareSamples;
  PixelBuffer m_Mask;
  PixelBuffer m_SpareMask;
  PixelBuffer m_Luma;
  PixelBuffer m_Pixels;
  PixelBuffer m_Tissue;
  PixelBuffer m_Labels;

  std::optional<Colours>     m_Colours;
  LiveFinder                 m_Finder;
  ModelFollower              m_Follower;
  std::optional<FilterChain> m_Chain;
  FilterChain::Scratch       m_Scratch;
  /** The newest first. */
  std::vector<FilteredFrame> m_Recent;
};

LiveStream::LiveStream() = default;
LiveStream::~LiveStream() = default;

void
LiveStream::Push(const HostedPlan::Request & request, const Box & box, const Results & results, Threads & threads)
{
  const Layout & layout = request.image.layout;
  if (const Coordinate frames = request.isClip ? layout.StackSize()[2] : layout.frames; frames != 1)
  {
    throw std::invalid_argument("a live stream takes one frame at a time, not " + std::to_string(frames));
  }
  const Masking::Mode found = FindsTissue(request.settings.value()) ? request.masking.mode : Masking::Mode::None;
  const Masking::Mode mode = request.mask ? Masking::Mode::Given : found;
  // A frame that fails takes the run with it, so that no half-made result is ever repeated.
  std::unique_ptr<Run> run = std::move(m_Run);
  if (!run || !run->Suits(request, mode))
  {
    run.reset();
    run = std::make_unique<Run>(request, mode);
  }
  run->Push(request, threads, m_Model, m_Notes);
  run->CopyResults(box, results);
  m_Run = std::move(run);
}
} // namespace despeckle
