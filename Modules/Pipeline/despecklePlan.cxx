#include "despecklePlan.h"

#include "despeckleRadioFrequency.h"
#include "despeckleTileLoader.h"

#include <utility>

namespace despeckle
{
namespace
{
/** Boxes that overlap, such as a scan and its flow box, show one scan. Side by side they may share a line or two. */
std::vector<Box>
SeparateViews(std::vector<Box> boxes, const Box & picture)
{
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

Index
ToOrigin(const Box & box)
{
  return { -box.lower[0], -box.lower[1], 0 };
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

Masking
MaskingFor(Masking masking, const std::optional<Settings> & settings)
{
  const bool dropped = masking.mode == Masking::Mode::Automatic && settings && !FindsTissue(*settings);
  return dropped ? Masking{ Masking::Mode::None } : std::move(masking);
}

void
RefuseRadioFrequency(const FrameReader & reader, Frame & room)
{
  const Layout & layout = reader.GetSource().layout;
  Box            slice = layout.Whole().box.WithAxisOf(BoxAt({ 0, 0, layout.size[2] / 2 }), 2);
  if (reader.FirstSample() == nullptr)
  {
    // A host that streams is asked for no more than it takes to see a wave.
    slice =
      slice.Intersection(BoxAt({ layout.size[0] / 2, layout.size[1] / 2, slice.lower[2] }).Grown({ 512, 128, 0 }));
  }
  if (LooksLikeRadioFrequency({ reader.Read(reader.SampleTimes()[0], slice, room).samples }, slice))
  {
    throw std::runtime_error("its values swing about zero, so they are RF lines, not an envelope; the methods envelope "
                             "and frequency-compounding make a picture of them");
  }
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
  return detects && layout.channels == 1 ? SampleType::UInt8 : layout.type;
}

Plan::Plan(Source source, Masking masking, std::optional<Settings> settings, const Workers & workers)
  : m_Settings(std::move(settings))
  , m_Reader(std::move(source), MaskingFor(std::move(masking), m_Settings), workers)
{
  if (!m_Settings)
  {
    return;
  }
  const Layout & layout = GetLayout();
  PrepareViews(m_Reader.SampleTimes(), layout.IsVolume() ? 3 : 2, workers);
  std::string reason = m_Settings->ReasonForSlices(m_Reader.GetSource().geometry.spacing);
  if (m_Settings->strength > 0 && m_Reader.GetSource().access != Source::Access::InOrder)
  {
    // A 4D scan is measured on its first volume, unless that one is blank.
    for (Coordinate time = 1; layout.IsVolume() && time < layout.frames && !ChangesPixels(); ++time)
    {
      PrepareViews({ time * layout.size[2] }, 3, workers);
    }
    if (!ChangesPixels() && PrepareFromLabelledPictures(workers) && reason.empty())
    {
      reason = "the mask is too thin for 3D";
    }
  }
  for (const View & view : m_Views)
  {
    const Index margin = TileLoader::InputMargin(view.chain.Halo(), m_Reader.MayHaveGaps());
    std::transform(margin.begin(), margin.end(), m_Margin.begin(), m_Margin.begin(), [](Coordinate a, Coordinate b) {
      return std::max(a, b);
    });
  }
  const Method & method = GetMethod();
  if (layout.IsVolume() && !reason.empty())
  {
    m_Notes.push_back(reason + ", so the volume was filtered slice by slice");
  }
  if (m_Settings->neighbours.value_or(0) > 0 && (layout.IsVolume() || method.readsRadioFrequency))
  {
    m_Notes.push_back((layout.IsVolume() ? "a volume" : method.name) +
                      " takes no neighbours, which are for the frames of a clip");
  }
  if (m_Settings->look != Look::Clean && method.readsRadioFrequency)
  {
    m_Notes.push_back(method.name + " makes a picture of RF lines, and has only one look");
  }
  if (m_Settings->strength > 0 && !ChangesPixels())
  {
    m_Notes.emplace_back(NoTissueNote);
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
  std::vector<View> before = std::move(m_Views);
  PrepareViews(samples, 2, workers);
  if (!ChangesPixels())
  {
    m_Views = std::move(before);
  }
  return ChangesPixels();
}

void
Plan::PrepareViews(const std::vector<Coordinate> & pictures, unsigned dimensions, const Workers & workers)
{
  const Settings & settings = m_Settings.value();
  const Layout &   layout = GetLayout();
  Frame            room;
  bool mayBeLines = IsSigned(layout.type) && layout.channels == 1 && !FindMethod(settings.method).readsRadioFrequency;
  // A host's pipeline is not run for this alone.
  const auto refuseLines = [&] {
    if (std::exchange(mayBeLines, false))
    {
      RefuseRadioFrequency(m_Reader, room);
    }
  };
  if (m_Reader.FirstSample() != nullptr)
  {
    refuseLines();
  }

  m_Views.clear();
  for (const Box & box : SeparateViews(m_Reader.Views(), Box::OfSize(layout.size[0], layout.size[1])))
  {
    // The survey sees a view from its own corner, and the pictures as slices.
    const auto fetch = [&](const Box & wanted) {
      refuseLines();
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
    subject.spacing = m_Reader.GetSource().geometry.spacing;
    Survey survey = settings.SurveyOf(std::move(subject));
    m_Views.push_back({ box, { settings, survey, m_Reader.GetSource(), !layout.IsVolume() && layout.frames > 1 } });
  }
}

bool
Plan::ChangesPixels() const
{
  return std::any_of(m_Views.begin(), m_Views.end(), [](const View & view) { return view.chain.ChangesPixels(); });
}

Coordinate
Plan::NeighbourCount() const
{
  const bool uses =
    std::any_of(m_Views.begin(), m_Views.end(), [](const View & view) { return view.chain.UsesNeighbours(); });
  return uses ? m_Settings.value().NeighboursInUse() : 0;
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
    m_Views.begin(), m_Views.end(), [](const View & a, const View & b) { return a.box.Count() < b.box.Count(); });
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

FilterChain::Work
Plan::WorkOn(const View & view, const Frame & frame, FilterChain::Scratch & scratch, const Workers & workers) const
{
  return { frame.masked.Moved(ToOrigin(view.box)),
           Box::OfSize(view.box.Size(0), view.box.Size(1), GetLayout().size[2]),
           scratch,
           workers };
}

void
Plan::Remember(const Frame & frame, Filtered & filtered, FilterChain::Scratch & scratch, const Workers & workers) const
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
Plan::Filter(const Frame &          frame,
             const Box &            box,
             const Results &        results,
             FilterChain::Scratch & scratch,
             const Workers &        workers,
             const Window &         window) const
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
  const std::optional<Colours> & colours = m_Reader.GetColours();
  const Blend                    blend{ frame.masked.grey,
                     colours ? scratch.luma.Reset(box) : results.pixels,
                     BlendShare(m_Settings.value().strength) };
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
  if (colours)
  {
    colours->Relight(frame.samples, blend.originals, blend.result, box, results.pixels);
  }
}
} // namespace despeckle
