#ifndef despeckleLiveStream_h
#define despeckleLiveStream_h

#include "despeckleHostedPlan.h"

namespace despeckle
{
/** Filters frames as they come, each with those before it. It needs no length, and its memory does not grow.
 *
 * It starts afresh when the settings, the hints or the frames' layout change. A frame that equals the last gets the
 * same result and counts once, so a host may ask for it in pieces. */
class LiveStream
{
public:
  LiveStream();
  LiveStream(const LiveStream &) = delete;
  LiveStream &
  operator=(const LiveStream &) = delete;
  ~LiveStream();

  /** The request's frame, as B-mode if it is raw echoes. Push() does this itself, unless the host has, in order to
   * learn the layout of the result. */
  Source
  PictureOf(const HostedPlan::Request & request);

  /** The request's image is one frame, and it has settings. Fills a box of the results. Throws as HostedPlan does. */
  void
  Push(HostedPlan::Request request, const Box & box, const Results & results, Threads & threads);

  /** The same for all of the pixels, into what `resultFor` gives when it has seen PictureOf(). */
  void
  Push(HostedPlan::Request                                      request,
       const std::function<PixelSpan(const Source & picture)> & resultFor,
       Threads &                                                threads);

  /** The next frame is taken as the first. */
  void
  Reset();

  /** As they were for the last frame. The tissue has a byte for each pixel, and is null if there was no frame. */
  PixelSpan
  Tissue() const;
  const SpeckleModel &
  Model() const
  {
    return m_Model;
  }
  const std::vector<std::string> &
  Notes() const
  {
    return m_Notes;
  }

private:
  class Run;

  struct Detection
  {
    Layout           layout;
    Settings         settings;
    EnvelopeDetector detector;
  };

  std::optional<Detection> m_Detection;
  std::unique_ptr<Run>     m_Run;
  SpeckleModel             m_Model;
  std::vector<std::string> m_Notes;
};
} // namespace despeckle

#endif
