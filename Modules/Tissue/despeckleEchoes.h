#ifndef despeckleEchoes_h
#define despeckleEchoes_h

#include "despeckleDisplay.h"

namespace despeckle
{
/** What some frames of one screen show against their background, pixel by pixel. */
struct Echoes
{
  struct Frame
  {
    PixelSpan picture;
    BitImage  annotation;
  };

  /** The background is what lies around `scan`. */
  Echoes(const std::vector<Frame> & frames, const BitImage & scan, bool lossy);

  /** The pixels of a picture that are further from the background than this. */
  BitImage
  Beyond(const PixelSpan & picture, int distance) const;

  /** -1 where the scan fills the picture. */
  int background{ -1 };
  /** Compression or video has left the background uneven. */
  bool isNoisy{};
  /** Not background in some frame. */
  BitImage any;
  /** Neither background nor annotation in some frame. */
  BitImage bare;
  /** Plain to see in some frame. */
  BitImage clear;
  /** Of one level, and not background: beside the scan, and a little way into it. */
  BitImage panels;
};
} // namespace despeckle

#endif
