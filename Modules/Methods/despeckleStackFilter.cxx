#include "despeckleStackFilter.h"

#include "despeckleRadioFrequency.h"
#include "despeckleTileLoader.h"

#include <atomic>
#include <stdexcept>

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

/** RF lines have no text or background to find. */
Masking
MaskingFor(const Masking & masking, const Settings & settings)
{
  return masking.mode == Masking::Mode::Automatic && FindMethod(settings.method).readsRadioFrequency
           ? Masking{ Masking::Mode::None, {} }
           : masking;
}

Stack
WithThreeAxesOnlyIfDeep(Stack stack)
{
  stack.isVolume = stack.isVolume && stack.layout.size[2] > 1;
  return stack;
}
} // namespace

StackFilter::StackFilter(Stack stack, const Masking & masking, const Settings & settings, const Workers & workers)
  : m_Reader(WithThreeAxesOnlyIfDeep(std::move(stack)), MaskingFor(masking, settings))
  , m_Share(BlendShare(settings.strength))
{
  const StackLayout & layout = GetStack().layout;
  const Coordinate    depth = layout.size[2];
  m_Samples.resize(GetStack().isVolume ? 1 : std::min(depth, Survey::SampleFrames));
  const auto              sampleCount = static_cast<Coordinate>(m_Samples.size());
  std::atomic<Coordinate> next{ 0 };
  workers.Share(m_Samples.size(), [&](std::size_t) {
    for (Coordinate k = next++; k < sampleCount; k = next++)
    {
      const Coordinate slice = Survey::SampleFrame(k, sampleCount, depth);
      m_Reader.Read(slice, slice + 1, m_Samples[k]);
    }
  });
  const bool isSigned = WithSampleType(layout.type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
  if (isSigned && !FindMethod(settings.method).readsRadioFrequency &&
      LooksLikeRadioFrequency(m_Samples[0].View(layout.type, {}).WithMask(nullptr, {}), m_Samples[0].box))
  {
    throw std::runtime_error("its values swing about zero, so they are RF lines, not an envelope; the methods envelope "
                             "and frequency-compounding make a picture of them");
  }

  const Box picture = Box::OfSize(layout.size[0], layout.size[1]);
  Slab      room;
  for (const Box & box :
       SeparateViews(masking.mode == Masking::Mode::Automatic ? GetStack().views : std::vector<Box>(), picture))
  {
    m_Views.push_back(Prepare(box, settings, room, workers));
  }
  if (GetStack().isVolume && GetMethod().isPlanar)
  {
    m_Notes.push_back(GetMethod().name + " is 2D, so the volume was filtered slice by slice");
  }
  if (settings.strength > 0 &&
      std::none_of(m_Views.begin(), m_Views.end(), [](const View & view) { return view.algorithm != nullptr; }))
  {
    m_Notes.emplace_back("no speckled tissue was found, so the pixels are unchanged");
  }
}

bool
StackFilter::MayHaveGaps() const
{
  return m_Reader.IsMasked() || GetStack().layout.type >= SampleType::Float32;
}

StackFilter::View
StackFilter::Prepare(const Box & box, const Settings & settings, Slab & room, const Workers & workers) const
{
  const Stack & stack = GetStack();
  const auto    fetch = [&](const Box & wanted) {
    Index shift = ToOrigin(box);
    if (stack.isVolume)
    {
      if (!room.box.Contains(wanted.Shifted(box.lower)))
      {
        m_Reader.Read(wanted.lower[2], wanted.upper[2], room);
      }
      return room.View(stack.layout.type, shift);
    }
    const Slab & frame = m_Samples[wanted.lower[2]];
    shift[2] = wanted.lower[2] - frame.box.lower[2];
    return frame.View(stack.layout.type, shift);
  };
  const Coordinate depth = stack.isVolume ? stack.layout.size[2] : static_cast<Coordinate>(m_Samples.size());
  Survey           survey =
    settings.SurveyOf(Box::OfSize(box.Size(0), box.Size(1), depth), stack.isVolume, MayHaveGaps(), fetch, workers);
  View view{ box, std::nullopt, &settings.Resolve(survey), nullptr };
  if (settings.strength > 0)
  {
    view.algorithm = settings.OptionsFor(*view.method, stack.megahertz).prepare(survey);
  }
  view.model = survey.KnownModel();
  return view;
}

const Method &
StackFilter::GetMethod() const
{
  return *std::max_element(m_Views.begin(), m_Views.end(), [](const View & a, const View & b) {
            return a.box.Count() < b.box.Count();
          })->method;
}

Coordinate
StackFilter::SliceMargin() const
{
  Coordinate margin = 0;
  for (const View & view : m_Views)
  {
    if (view.algorithm)
    {
      margin = std::max(margin, TileLoader::InputMargin(view.algorithm->Halo(), MayHaveGaps())[2]);
    }
  }
  return margin;
}

void
StackFilter::Filter(Coordinate first, Coordinate end, void * result, Scratch & scratch, const Workers & workers) const
{
  const StackLayout & layout = GetStack().layout;
  const Box           written{ { 0, 0, first }, { layout.size[0], layout.size[1], end } };
  const Box           needed = written.Grown(AlongAxis(SliceMargin(), 2)).Intersection({ {}, layout.size });
  const auto          known =
    std::find_if(m_Samples.begin(), m_Samples.end(), [&](const Slab & sample) { return sample.box.Contains(needed); });
  if (known == m_Samples.end())
  {
    m_Reader.Read(needed.lower[2], needed.upper[2], scratch.slab);
  }
  const Slab & slab = known == m_Samples.end() ? scratch.slab : *known;

  const bool colour = layout.channels > 1;
  scratch.luma.resize(colour ? written.Count() : 0);
  void *     grey = colour ? scratch.luma.data() : result;
  const auto run = [&](const Algorithm * algorithm, const Box & box) {
    const Index      shift = ToOrigin(box);
    const ResultView output = WithSampleType(layout.type, [&](auto zero) {
      return ResultView::ForPixels<decltype(zero)>(static_cast<decltype(zero) *>(grey), written.Shifted(shift));
    });
    const Box        image = Box::OfSize(box.Size(0), box.Size(1), layout.size[2]);
    scratch.tiler.Run(
      algorithm, slab.View(layout.type, shift), image, image.WithAxisOf(written, 2), m_Share, output, workers);
  };
  if (m_Views[0].box.Count() < layout.SlicePixels())
  {
    run(nullptr, Box::OfSize(layout.size[0], layout.size[1]));
  }
  for (const View & view : m_Views)
  {
    run(view.algorithm.get(), view.box);
  }
  if (colour)
  {
    m_Reader.Relight(slab, first, end, scratch.luma.data(), static_cast<std::uint8_t *>(result));
  }
}
} // namespace despeckle
