#ifndef despeckleSink_h
#define despeckleSink_h

#include "despecklePixels.h"

#include <functional>
#include <optional>

namespace despeckle
{
/** Where the results for one frame go. Each may be null. */
struct Results
{
  /** Of any type. */
  PixelSpan pixels;
  /** 1 where a pixel was open to change, and 0 elsewhere. */
  PixelSpan tissue{};
  /** What a method has to say of each pixel, and 0 outside the tissue. */
  PixelSpan labels{};
};

/** Takes filtered frames: straight into memory, or else in order, a frame or a slab at a time. */
struct Sink
{
  using Bytes = std::vector<std::uint8_t>;

  std::function<Results(Coordinate time)> memory{};

  std::function<void(const PixelSpan & pixels, const Bytes & encoded)> write{};
  /** Optional. The costly part of writing, which runs on any thread and in any order. */
  std::function<Bytes(Coordinate time, const PixelSpan & pixels)> encode{};
  /** Optional. The only type that it can write. */
  std::optional<SampleType> type{};
};

/** Puts frames of this depth behind each other in a stack of slices. */
inline Sink
SinkOf(const Results & stack, Coordinate depth)
{
  return { [=](Coordinate time) {
    const Index back{ 0, 0, -time * depth };
    return Results{ stack.pixels.Moved(back), stack.tissue.Moved(back), stack.labels.Moved(back) };
  } };
}
} // namespace despeckle

#endif
