#include "despeckleLiveStream.h"

#include "despeckleCrew.h"
#include "despeckleExamFollower.h"
#include "despeckleHalfSize.h"
#include "despeckleLiveFinder.h"
#include "despeckleModelFollower.h"
#include "despeckleRecognition.h"

#include <tuple>
#include <utility>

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
    , m_Finder(m_Settings.weights)
    , m_ExamFollower(m_Settings.weights, request.image.hints.names)
  {
    m_Source.hints = request.image.hints;
    m_Source.geometry = request.image.geometry;
  }

  bool
  Suits(const HostedPlan::Request & request, Masking::Mode mode) const
  {
    const auto fields = [](const Source & of) {
      return std::tie(of.layout.size,
                      of.layout.type,
                      of.layout.channels,
                      of.hints.lossy,
                      of.hints.megahertz,
                      of.hints.shows,
                      of.hints.names,
                      of.hints.signal);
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
    m_Crew.Run(threads, [&](const Workers & workers) {
      FindTissue(workers);
      Follow(FollowExam(), workers);
      m_Filter.Filter(m_Frame, m_Colours, m_Whole, results, m_Scratch, workers, Remember(workers));
    });
    model = m_Filter.Views()[0].chain.Model().value_or(SpeckleModel());
    notes = m_Filter.Notes(m_Settings, m_Exam, WasDetected(m_Source));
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

  PixelSpan
  Tissue() const
  {
    return m_Tissue.Span();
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
    return m_Age % (m_Age < young ? 4 : 32) == step;
  }

  void
  FindTissue(const Workers & workers)
  {
    const bool finds = m_Mode == Masking::Mode::Automatic;
    m_Frame.box = m_Whole;
    m_Frame.samples = m_Samples.Span();
    m_Frame.masked.mask = m_Mask.Span();
    if (m_Frame.samples.channels > 2 && (!m_Colours || !m_Follower.IsSettled() || IsTurnOf(1)))
    {
      m_Colours.emplace(m_Frame.samples, AllowedBy(m_Source.hints, m_Whole));
    }
    m_Frame.FindGrey(m_Colours, finds, false, {});
    if (finds)
    {
      const auto find = [&](const PixelSpan & grey, const BitImage & coloured) {
        return m_Finder.Find(grey, coloured, m_Source.hints, IsTurnOf(2), workers);
      };
      m_Frame.FindTissue(find, {});
    }
  }

  /** Returns whether the exam has changed. */
  bool
  FollowExam()
  {
    const std::optional<ExamDecision> known = ExamWithoutPixels(m_Settings, m_Source.hints);
    if (!known && m_Settings.strength > 0 && m_Age % ExamFollower::Interval == 0)
    {
      Masked    masked = m_Frame.masked;
      const Box scan = ScanToRecognise(masked, m_Whole, m_Mode);
      m_ExamFollower.Add(masked, scan);
    }
    const bool wasLung = m_Exam.IsLung();
    m_Exam = known.value_or(m_ExamFollower.Decision());
    return m_Exam.IsLung() != wasLung;
  }

  Survey::Subject
  SubjectFor(const Workers & workers) const
  {
    Survey::Subject subject{
      m_Whole, 2, m_Frame.masked.MayHaveGaps(), [this](const Box &) { return m_Frame.masked; }, {}
    };
    subject.workers = workers;
    subject.isInMemory = true;
    return subject;
  }

  /** While the speckle is steady, some frames each measure a part of the picture, and the next makes a model of it all.
   * That is never the frame on which the exam is judged. */
  std::optional<SpeckleModel>
  Measure(const Workers & workers)
  {
    constexpr Coordinate parts = 3;
    if (m_Settings.model)
    {
      return m_Settings.model;
    }
    if (!m_Survey)
    {
      m_Survey.emplace(SubjectFor(workers));
    }
    if (m_Follower.IsSettled() && m_Age % (parts + 1) < parts)
    {
      m_Survey->MeasurePart(parts);
      return std::nullopt;
    }
    return std::exchange(m_Survey, std::nullopt).value().Model();
  }

  /** Renews the filter when the speckle or the exam has changed. */
  void
  Follow(bool isOtherExam, const Workers & workers)
  {
    const std::optional<SpeckleModel> measured = m_Settings.strength > 0 ? Measure(workers) : std::nullopt;
    const bool                        changed = measured && m_Follower.Add(*measured);
    if (changed || isOtherExam || m_Filter.Views().empty() || (measured && !m_Filter.ChangesPixels()))
    {
      Settings settings = m_Settings;
      settings.model = m_Follower.Model();
      Survey                  survey = SurveyOf(settings, SubjectFor(workers));
      const bool              wasHalved = !m_Filter.Views().empty() && m_Filter.Views()[0].chain.WorksAtHalfSize();
      const FilterChain::Kind kind = SuitsHalfSize(m_Follower.Model(), m_Whole, wasHalved)
                                       ? FilterChain::Kind::LargeAndLive
                                       : FilterChain::Kind::Clip;
      std::vector<FrameFilter::View> views;
      views.push_back({ m_Whole, { settings, m_Exam, survey, m_Source, kind } });
      if (views[0].chain.WorksAtHalfSize() != wasHalved)
      {
        m_Recent.clear();
      }
      m_Filter = { std::move(views), m_Source.layout, settings.strength };
    }
  }

  /** Adds the frame to the recent ones, in place of the oldest once there are enough. */
  FrameFilter::Window
  Remember(const Workers & workers)
  {
    if (!m_Filter.UsesNeighbours())
    {
      m_Recent.clear();
      return {};
    }
    if (static_cast<int>(m_Recent.size()) > m_Settings.NeighboursInUse())
    {
      std::rotate(m_Recent.begin(), m_Recent.begin() + 1, m_Recent.end());
    }
    else
    {
      m_Recent.emplace_back();
    }
    m_Filter.Remember(m_Frame, m_Recent.back(), m_Scratch, workers);
    FrameFilter::Window window{ {}, m_Recent.size() - 1 };
    for (const FrameFilter::Filtered & frame : m_Recent)
    {
      window.frames.push_back(&frame);
    }
    return window;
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
  PixelBuffer m_Pixels;
  PixelBuffer m_Tissue;
  PixelBuffer m_Labels;

  Frame                  m_Frame;
  std::optional<Colours> m_Colours;
  LiveFinder             m_Finder;
  ExamFollower           m_ExamFollower;
  ExamDecision           m_Exam;
  ModelFollower          m_Follower;
  Crew                   m_Crew;
  /** While it is under way. */
  std::optional<Survey> m_Survey;
  FrameFilter           m_Filter;
  FilterChain::Scratch  m_Scratch;
  /** The newest last. */
  std::vector<FrameFilter::Filtered> m_Recent;
};

LiveStream::LiveStream() = default;
LiveStream::~LiveStream() = default;

void
LiveStream::Reset()
{
  m_Detection.reset();
  m_Run.reset();
  m_Model = {};
  m_Notes.clear();
}

PixelSpan
LiveStream::Tissue() const
{
  return m_Run ? m_Run->Tissue() : PixelSpan();
}

Source
LiveStream::PictureOf(const HostedPlan::Request & request)
{
  const Source &   raw = request.image;
  const Settings & settings = request.settings.value();
  const auto       fields = [](const Layout & of) { return std::tie(of.size, of.type, of.channels); };
  if (WasDetected(raw) || raw.hints.signal == Hints::Signal::Picture)
  {
    return raw;
  }
  if (m_Detection && fields(m_Detection->layout) == fields(raw.layout) && m_Detection->settings == settings)
  {
    PixelBuffer     room;
    const Source    source = Detected(raw, m_Detection->detector, settings);
    const PixelSpan levels = source.read(0, source.layout.Whole().box, room);
    // The scale stays, so that nothing flickers, until the echoes outgrow it: the probe may have begun in the air.
    const std::vector<float> values = ToFloats(levels);
    if (50 * std::count(values.begin(), values.end(), 255.0F) < levels.box.Count())
    {
      Source held = source;
      held.read = [room = std::move(room)](Coordinate, const Box &, PixelBuffer &) { return room.Span(); };
      return held;
    }
  }
  m_Detection.reset();
  if (std::optional<EnvelopeDetector> detector = DetectorFor(raw, settings))
  {
    m_Detection = { raw.layout, settings, *detector };
    return Detected(raw, *detector, settings);
  }
  Source picture = raw;
  picture.hints.signal = Hints::Signal::Picture;
  return picture;
}

void
LiveStream::Push(HostedPlan::Request request, const Box & box, const Results & results, Threads & threads)
{
  const Layout & layout = request.image.layout;
  if (const Coordinate frames = request.isClip ? layout.StackSize()[2] : layout.frames; frames != 1)
  {
    throw std::invalid_argument("a live stream takes one frame at a time, not " + std::to_string(frames));
  }
  request.image = PictureOf(request);
  const Masking::Mode mode =
    request.mask ? Masking::Mode::Given : MaskingUnder(request.settings.value(), request.masking).mode;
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

void
LiveStream::Push(HostedPlan::Request                              request,
                 const std::function<PixelSpan(const Source &)> & resultFor,
                 Threads &                                        threads)
{
  request.image = PictureOf(request);
  const PixelSpan result = resultFor(request.image);
  const Box       whole = request.image.layout.Whole().box;
  Push(std::move(request), whole, { result }, threads);
}
} // namespace despeckle
