#include "itkDespeckleStream.h"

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

  Options    options;
  Threads    threads;
  LiveStream live;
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
Stream::Filter(const ItkImage & frame, const ItkImage & mask, const ItkImage & result)
{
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
  m_State->live.Push(request, frame.layout.Whole().box, { result.held(0) }, m_State->threads);
}
} // namespace despeckle
