#include "despeckleLinkFilter.h"

#include "despeckleImageReader.h"
#include "despeckleLabelMap.h"
#include "despeckleLinkQueue.h"

namespace despeckle::link
{
Filter::Filter(const FilterOptions & options, unsigned threads)
  : m_Threads(threads)
{
  m_Request.settings = options.settings;
  if (options.maskMode != Masking::Mode::Given)
  {
    m_Request.masking = options.maskMode;
    return;
  }
  // A tracked frame moves, so the mask goes by its pixels and not by its place.
  const Source file = OpenImage(options.maskFile, *options.ledger);
  const Box    whole = file.layout.Whole().box;
  PixelBuffer  room;
  if (file.layout.frames > 1)
  {
    throw std::invalid_argument(options.maskFile.string() + ": a mask for live frames is one frame, not a clip");
  }
  CopyPixels(file.read(0, whole, room), m_Mask.Reset(whole, file.layout.type, file.layout.channels), whole);
  m_Request.mask = SourceOf(m_Mask.Span());
}

Message
Filter::Despeckled(const Message & frame, std::vector<std::string> & notes)
{
  const std::string device(frame.Device());
  const std::string prefix = device + ": ";
  const Source      source = frame.Frame();
  const Box         whole = source.layout.Whole().box;
  const auto        unchanged = [&](const std::string & why) {
    notes.push_back(prefix + why);
    PixelBuffer room;
    return frame.WithPixels(DespeckledName(device), source.read(0, whole, room));
  };
  if (m_Devices.size() >= MostDevices && m_Devices.count(device) == 0)
  {
    Reset();
  }
  try
  {
    auto & [stream, hasShownEchoes] = m_Devices[device];
    // A server may send a segmentation beside its scan.
    const Content content = hasShownEchoes ? Content::Echoes : ContentOf(source);
    hasShownEchoes = content == Content::Echoes;
    if (content == Content::Classes)
    {
      return unchanged(LabelMapNote);
    }
    HostedPlan::Request request = m_Request;
    request.image = source;
    const auto resultFor = [&](const Source & picture) {
      return m_Result.Reset(
        whole, WasDetected(picture) ? SampleType::UInt8 : picture.layout.type, picture.layout.channels);
    };
    stream.Push(request, resultFor, m_Threads);
    for (const std::string & note : stream.Notes())
    {
      notes.push_back(prefix + note);
    }
    return frame.WithPixels(DespeckledName(device), m_Result.Span());
  }
  catch (const std::exception &)
  {
    return unchanged("not filtered: " + CurrentCause());
  }
}
} // namespace despeckle::link
