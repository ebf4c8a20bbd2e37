#ifndef Series_h
#define Series_h

#include "TestSupport.h"
#include "despeckleFrameStream.h"

// Simulated clips and volumes, and their way through a plan.
namespace despeckle::test
{
/** The phantom, which drifts and is squeezed. */
inline Scan
MovingScan(Coordinate frames, double persistence, double speed = 1.5, unsigned seed = 1)
{
  Scanner scanner = SmallScanner(250, 190);
  scanner.slices = frames;
  scanner.motion = { [=](double x, double y, double frame) {
                      return std::array{ x + speed * frame, 95 + (y - 95) * (1 + speed * 0.03 * std::sin(frame / 3)) };
                    },
                     persistence };
  Random      random(seed);
  const Scene phantom = PhantomScene(scanner.width, scanner.height);
  return SimulateVolume([&](double x, double y, double) { return phantom(x, y); }, scanner, random);
}

inline Box
SliceOf(const GreyImage & stack, Coordinate z)
{
  return stack.Bounds().WithAxisOf(BoxAt({ 0, 0, z }), 2);
}

/** These slices of the stack, in this order. */
inline GreyImage
Picked(const GreyImage & stack, const std::vector<Coordinate> & slices)
{
  GreyImage picked = GreyImage::OfSize(stack.size[0], stack.size[1], static_cast<Coordinate>(slices.size()));
  for (const auto [x, y, z] : Positions(picked.Bounds()))
  {
    picked.At({ x, y, z }) = stack.At({ x, y, slices[z] });
  }
  return picked;
}

inline GreyImage
Through(const Source &   source,
        const Settings & settings,
        const Masking &  masking = { Masking::Mode::None },
        unsigned         threadCount = 1,
        unsigned         slabs = 0)
{
  const Index size = source.layout.StackSize();
  GreyImage   result = GreyImage::OfSize(size[0], size[1], size[2]);
  Threads     threads(threadCount);
  FrameStream(Plan(source, masking, settings), slabs).Run(SinkOf({ result.Span() }, source.layout.size[2]), threads);
  return result;
}

inline Source
ClipOf(const GreyImage & stack)
{
  return Regrouped(SourceOf(stack.Span()), 1);
}

inline Settings
WithNeighbours(Coordinate count, const char * method = Parameter::Automatic)
{
  Settings settings;
  settings.method = method;
  settings.neighbours = static_cast<int>(count);
  return settings;
}

inline double
LargestDifference(const GreyImage & first, const GreyImage & second, const Box & box)
{
  double largest = 0;
  for (const Index at : Positions(box))
  {
    const double difference = std::abs(first.At(at) - second.At(at));
    largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
  }
  return largest;
}

/** The root mean square change of the error from frame to frame. */
inline double
Flicker(const GreyImage & result, const GreyImage & truth)
{
  const Box later = result.Bounds().Grown({ 0, 0, -1 }, {});
  double    sum = 0;
  for (const auto [x, y, z] : Positions(later))
  {
    sum += std::pow(
      result.At({ x, y, z }) - truth.At({ x, y, z }) - result.At({ x, y, z - 1 }) + truth.At({ x, y, z - 1 }), 2);
  }
  return std::sqrt(sum / static_cast<double>(later.Count()));
}
} // namespace despeckle::test

#endif
