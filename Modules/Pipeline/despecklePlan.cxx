#include "despecklePlan.h"

#include "despeckleRecognition.h"
#include "despeckleTileLoader.h"

namespace despeckle
{
namespace
{
/** Boxes that overlap, such as a scan and its flow box, show one scan. Side by side they may share a line or two. */
std::vector<Box>
SeparateViews(const FrameReader & reader)
{
  const Box        picture = Box::OfSize(reader.GetSource().layout.size[0], reader.GetSource().layout.size[1]);
  std::vector<Box> boxes = reader.Views();
  for (Box & box : boxes)
  {
    box = box.Intersection(picture);
  }
  boxes.erase(std::remove_if(boxes.begin(), boxes.end(), [](const Box & box) { return box.Empty(); }), boxes.end());
  std::vector<Box> views;
  for (Box box : boxes)
  {
    const auto overlaps = [&box](const Box & view) {
      return view.Contains(box) || box.Contains(view) ||
             std::min(view.Intersection(box).Size(0), view.Intersection(box).Size(1)) > 2;
    };
    for (auto other = std::find_if(views.begin(), views.end(), overlaps); other != views.end();
         other = std::find_if(views.begin(), views.end(), overlaps))
    {
      box = box.Union(*other);
      views.erase(other);
    }
    views.push_back(box);
  }
  return views.empty() ? std::vector<Box>{ picture } : views;
}

/** Counted through all frames. */
std::vector<Coordinate>
LabelledPictures(const Source & mask)
{
  const Source            pictures = Regrouped(mask, 1);
  const Box               box = pictures.layout.Whole().box;
  std::vector<Coordinate> labelled;
  PixelBuffer             room;
  for (Coordinate picture = 0; picture < pictures.layout.frames; ++picture)
  {
    const PixelSpan flags = pictures.read(picture, box, room);
    for (const Index row : Rows(box))
    {
      if (*std::max_element(flags.At(row), flags.At(row) + box.Size(0)) != 0)
      {
        labelled.push_back(picture);
        break;
      }
    }
  }
  return labelled;
}
} // namespace

bool
FindsTissue(const Settings & settings)
{
  return !FindMethod(settings.method).readsRadioFrequency;
}

SampleType
ResultTypeOf(const Layout & layout, const Settings & settings)
{
  const bool detects = FindMethod(settings.method).readsRadioFrequency && settings.strength > 0;
  return detects ? SampleType::UInt8 : layout.type;
}

Masking
MaskingUnder(const Settings & settings, Masking masking)
{
  if (masking.mode == Masking::Mode::Automatic && !FindsTissue(settings))
  {
    return { Masking::Mode::None };
  }
  masking.weights = settings.weights;
  return masking;
}

Plan::Plan(Source source, Masking masking, std::optional<Settings> settings, const Workers & workers)
  : m_Settings(std::move(settings))
  , m_Reader(m_Settings ? AsBMode(std::move(source), *m_Settings) : std::move(source),
             m_Settings ? MaskingUnder(*m_Settings, std::move(masking)) : std::move(masking),
             workers)
{
  if (!m_Settings)
  {
    return;
  }
  const Layout & layout = GetLayout();
  m_Exam = RecogniseExam(m_Reader, SeparateViews(m_Reader), *m_Settings);
  PrepareViews(m_Reader.SampleTimes(), layout.IsVolume() ? 3 : 2, workers);
  std::string reason = ReasonForSlices(*m_Settings, m_Reader.GetSource().geometry.spacing);
  if (m_Settings->strength > 0 && !m_Exam.IsLung() && !GetMethod().readsRadioFrequency &&
      m_Reader.GetSource().access != Source::Access::InOrder)
  {
    // A 4D scan is measured on its first volume, unless that one is blank.
    for (Coordinate time = 1; layout.IsVolume() && time < layout.frames && !m_Filter.ChangesPixels(); ++time)
    {
      PrepareViews({ time * layout.size[2] }, 3, workers);
    }
    if (!m_Filter.ChangesPixels() && PrepareFromLabelledPictures(workers) && reason.empty())
    {
      reason = "the mask is too thin for 3D";
    }
  }
  for (const View & view : Views())
  {
    const Index margin = TileLoader::InputMargin(view.chain.Halo(), m_Reader.MayHaveGaps());
    std::transform(margin.begin(), margin.end(), m_Margin.begin(), m_Margin.begin(), [](Coordinate a, Coordinate b) {
      return std::max(a, b);
    });
  }
  m_Notes = m_Filter.Notes(*m_Settings, m_Exam, WasDetected(m_Reader.GetSource()));
  if (layout.IsVolume() && !m_Exam.IsLung() && !reason.empty() && !GetMethod().readsRadioFrequency)
  {
    m_Notes.insert(m_Notes.begin(), reason + ", so the volume was filtered slice by slice");
  }
}

bool
Plan::PrepareFromLabelledPictures(const Workers & workers)
{
  const Masking & masking = m_Reader.GetMasking();
  if (masking.mode != Masking::Mode::Given)
  {
    return false;
  }
  const std::vector<Coordinate> labelled = LabelledPictures(masking.source);
  const auto                    count = static_cast<Coordinate>(labelled.size());
  if (count == 0 || count == GetLayout().StackSize()[2])
  {
    return false;
  }
  std::vector<Coordinate> samples = SpreadSamples(count);
  std::transform(samples.begin(), samples.end(), samples.begin(), [&](Coordinate k) { return labelled[k]; });
  FrameFilter before = std::move(m_Filter);
  PrepareViews(samples, 2, workers);
  if (!m_Filter.ChangesPixels())
  {
    m_Filter = std::move(before);
  }
  return m_Filter.ChangesPixels();
}

void
Plan::PrepareViews(const std::vector<Coordinate> & pictures, unsigned dimensions, const Workers & workers)
{
  const Settings & settings = m_Settings.value();
  const Layout &   layout = GetLayout();
  Frame            room;

  std::vector<View> views;
  for (const Box & box : SeparateViews(m_Reader))
  {
    // The survey sees a view from its own corner, and the pictures as slices.
    const auto fetch = [&](const Box & wanted) {
      const Coordinate sample = dimensions == 3 ? 0 : wanted.lower[2];
      const Index      shift{ box.lower[0], box.lower[1], pictures[sample] % layout.size[2] - sample };
      return m_Reader.Read(pictures[sample] / layout.size[2], wanted.Shifted(shift), room, workers)
        .masked.Moved({ -shift[0], -shift[1], -shift[2] });
    };
    const Coordinate depth = dimensions == 3 ? layout.size[2] : static_cast<Coordinate>(pictures.size());
    Survey::Subject  subject{
      Box::OfSize(box.Size(0), box.Size(1), depth), dimensions, m_Reader.MayHaveGaps(), fetch, {}
    };
    subject.workers = workers;
    subject.isInMemory = !layout.IsVolume() && m_Reader.FirstSample() != nullptr && pictures == m_Reader.SampleTimes();
    subject.spacing = m_Reader.GetSource().geometry.spacing;
    Survey survey = SurveyOf(settings, std::move(subject));
    views.push_back(
      { box,
        { settings,
          m_Exam,
          survey,
          m_Reader.GetSource(),
          !layout.IsVolume() && layout.frames > 1 ? FilterChain::Kind::Clip : FilterChain::Kind::Still } });
  }
  m_Filter = { std::move(views), layout, settings.strength };
}

Coordinate
Plan::NeighbourCount() const
{
  return m_Filter.UsesNeighbours() ? m_Settings.value().NeighboursInUse() : 0;
}

SampleType
Plan::ResultType() const
{
  return m_Settings ? ResultTypeOf(GetLayout(), *m_Settings) : GetLayout().type;
}

const Plan::View &
Plan::LargestView() const
{
  return *std::max_element(
    Views().begin(), Views().end(), [](const View & a, const View & b) { return a.box.Count() < b.box.Count(); });
}

Part
Plan::Needed(const Part & part) const
{
  const Part       whole = GetLayout().Whole();
  const Coordinate reach = NeighbourCount();
  return { reach > 0 ? whole.box : m_Reader.Widened(part.box.Grown(m_Margin).Intersection(whole.box)),
           std::max<Coordinate>(part.first - reach, 0),
           std::min(part.end + reach, whole.end) };
}

void
Plan::Filter(const Frame &               frame,
             const Box &                 box,
             const Results &             results,
             FilterChain::Scratch &      scratch,
             const Workers &             workers,
             const FrameFilter::Window & window) const
{
  m_Filter.Filter(frame, m_Reader.GetColours(), box, results, scratch, workers, window);
}
} // namespace despeckle
