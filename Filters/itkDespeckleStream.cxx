#include "itkDespeckleStream.h"

#include "despeckleItkDictionary.h"
#include "despeckleLiveStream.h"

namespace despeckle
{
struct Stream::State
{
  explicit State(const Options & given)
    : options(given)
    , threads(given.threads)
  {
    options.Verify();
  }

  Options                  options;
  Threads                  threads;
  LiveStream               live;
  itk::DataObject::Pointer lastResult;
};

Stream::Stream()
  : Stream(Options())
{}

Stream::Stream(const Options & options)
  : m_State(std::make_unique<State>(options))
{}

Stream::Stream(Stream && other) noexcept = default;
Stream &
Stream::operator=(Stream && other) noexcept = default;
Stream::~Stream() = default;

void
Stream::Filter(const ItkImage & frame, const ItkImage & mask, const std::function<ItkImage(const Layout &)> & newResult)
{
  m_State->lastResult = nullptr;
  if (frame.layout.Whole().Empty())
  {
    throw std::invalid_argument("the frame has no pixels");
  }
  HostedPlan::Request request{ frame.ToSource(),
                               mask.object != nullptr ? std::optional(mask.ToSource()) : std::nullopt,
                               { m_State->options.findScanArea ? Masking::Mode::Automatic : Masking::Mode::None },
                               false,
                               static_cast<const Settings &>(m_State->options) };
  request.image.hints = ToHints(m_State->options.hints, frame.start);
  request.image.hints.signal = SignalOf(frame);
  ItkImage   result;
  const auto resultFor = [&](const Source & picture) {
    result = newResult(picture.layout);
    if (result.layout.channels != picture.layout.channels)
    {
      throw std::invalid_argument("the result's pixel type has no room for the frame's channels");
    }
    return result.held(0);
  };
  m_State->live.Push(request, resultFor, m_State->threads);
  m_State->lastResult = dynamic_cast<itk::DataObject *>(result.object->CreateAnother().GetPointer());
  m_State->lastResult->CopyInformation(result.object);
}

void
Stream::Reset()
{
  m_State->live.Reset();
  m_State->lastResult = nullptr;
}

const std::vector<std::string> &
Stream::GetNotes() const
{
  return m_State->live.Notes();
}

const itk::DataObject *
Stream::LastResult() const
{
  return m_State->lastResult;
}

void
Stream::CopyTissue(const ItkImage & tissue) const
{
  CopyPixels(m_State->live.Tissue(), tissue.held(0), tissue.layout.Whole().box);
}
} // namespace despeckle
