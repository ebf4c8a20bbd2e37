#include "PostProcessing.h"

#include "Sampling.h"
#include "despeckleQuantile.h"

namespace despeckle::training
{
namespace
{
/** `picture` moves by `share` of the way to `other`. */
void
Mix(GreyImage & picture, const GreyImage & other, double share)
{
  std::transform(picture.levels.begin(),
                 picture.levels.end(),
                 other.levels.begin(),
                 picture.levels.begin(),
                 [=](float own, float theirs) { return static_cast<float>(own + share * (theirs - own)); });
}

/** Has the size, and at each pixel `levelAt(x, y)`. */
template <typename TLevelAt>
GreyImage
Drawn(const Index & size, const TLevelAt & levelAt)
{
  GreyImage picture = GreyImage::OfSize(size[0], size[1]);
  for (const auto [x, y, z] : Positions(picture.Bounds()))
  {
    picture.At(x, y) = static_cast<float>(levelAt(x, y));
  }
  return picture;
}

struct Edges
{
  /** From 0 to 1: how far the structure there stands out from the speckle. */
  GreyImage strength;
  /** The direction in which it runs. */
  GreyImage angle;
};

/** From the structure tensor. */
Edges
EdgesOf(const GreyImage & picture, double reach)
{
  const GreyImage smooth = Blurred(picture, 0.6 * reach);
  const auto      slope = [&](Coordinate x, Coordinate y, unsigned axis) {
    const auto at = [&](Coordinate step) {
      Index place{ x, y, 0 };
      place[axis] = Mirror(place[axis] + step, picture.size[axis]);
      return smooth.At(place);
    };
    return at(1) - at(-1);
  };
  const auto product = [&](unsigned first, unsigned second) {
    const auto at = [&](Coordinate x, Coordinate y) { return slope(x, y, first) * slope(x, y, second); };
    return Blurred(Drawn(picture.size, at), 1.5 * reach);
  };
  const GreyImage xx = product(0, 0);
  const GreyImage xy = product(0, 1);
  const GreyImage yy = product(1, 1);
  const double    speckle = 3 * Quantile(yy.levels, 0.6) + 1e-3;
  return { Drawn(picture.size,
                 [&](Coordinate x, Coordinate y) {
                   const double energy = std::pow((xx.At(x, y) + yy.At(x, y)) / speckle, 2);
                   return energy / (1 + energy);
                 }),
           Drawn(picture.size, [&](Coordinate x, Coordinate y) {
             return std::atan2(-2 * xy.At(x, y), yy.At(x, y) - xx.At(x, y)) / 2;
           }) };
}
} // namespace

Scan
CompoundOverAngles(const std::function<Scan(double angle)> & view, int count, double widest)
{
  Scan sum = view(-widest);
  for (int number = 1; number < count; ++number)
  {
    const Scan next = view(widest * (2.0 * number / (count - 1) - 1));
    Mix(sum.speckled, next.speckled, 1.0 / (number + 1));
    Mix(sum.truth, next.truth, 1.0 / (number + 1));
  }
  return sum;
}

void
Persist(Scan & scan, double share, const std::array<double, 2> & drift)
{
  for (GreyImage * picture : { &scan.speckled, &scan.truth })
  {
    *picture = Drawn(picture->size, [&](Coordinate x, Coordinate y) {
      const auto earlier = [&](double age) {
        return SamplePicture(
          *picture, static_cast<double>(x) + age * drift[0], static_cast<double>(y) + age * drift[1]);
      };
      return (1 - share) * (earlier(0) + share * earlier(1)) + share * share * earlier(2);
    });
  }
}

void
SmoothKeepingEdges(Scan & scan, double reach, double share)
{
  const Edges edges = EdgesOf(scan.speckled, reach);
  for (GreyImage * picture : { &scan.speckled, &scan.truth })
  {
    const GreyImage even = Blurred(*picture, reach);
    const auto      smoothed = [&](Coordinate x, Coordinate y) {
      const double across = 0.9 * reach * std::cos(edges.angle.At(x, y));
      const double down = 0.9 * reach * std::sin(edges.angle.At(x, y));
      double       along = 0;
      for (const double step : { -2, -1, 0, 1, 2 })
      {
        along += SamplePicture(*picture, static_cast<double>(x) + step * across, static_cast<double>(y) + step * down);
      }
      return even.At(x, y) + edges.strength.At(x, y) * (along / 5 - even.At(x, y));
    };
    Mix(*picture, Drawn(picture->size, smoothed), share);
  }
}

void
Sharpen(Scan & scan, double deviation, double amount)
{
  Mix(scan.speckled, Blurred(scan.speckled, deviation), -amount);
  Mix(scan.truth, Blurred(scan.truth, deviation), -amount);
}

void
ReduceSpeckle(Scan & scan, double deviation, double fineKept, double kept)
{
  std::vector<float> & levels = scan.speckled.levels;
  std::transform(levels.begin(), levels.end(), scan.truth.levels.begin(), levels.begin(), std::minus<>());
  Mix(scan.speckled, Blurred(scan.speckled, deviation), 1 - fineKept);
  std::transform(levels.begin(), levels.end(), scan.truth.levels.begin(), levels.begin(), [=](float left, float truth) {
    return static_cast<float>(truth + kept * left);
  });
}

void
Zoom(Scan & scan, double factor)
{
  const auto lengthOf = [&](unsigned axis) {
    return static_cast<Coordinate>(static_cast<double>(scan.truth.size[axis]) * std::min(factor, 1.0));
  };
  const Index size{ lengthOf(0), lengthOf(1), 1 };
  const auto  source = [&](Coordinate place, unsigned axis) {
    const auto middleOf = [axis](const Index & of) { return static_cast<double>(of[axis] - 1) / 2; };
    return middleOf(scan.truth.size) + (static_cast<double>(place) - middleOf(size)) / factor;
  };
  const auto zoomed = [&](const GreyImage & picture) {
    return Drawn(size, [&](Coordinate x, Coordinate y) { return SamplePicture(picture, source(x, 0), source(y, 1)); });
  };
  Scan result{ zoomed(scan.speckled), zoomed(scan.truth), PixelBuffer(Box{ {}, size }) };
  for (const auto [x, y, z] : Positions(result.truth.Bounds()))
  {
    *result.inside.Span().At({ x, y, z }) =
      *scan.inside.Span().At({ std::lround(source(x, 0)), std::lround(source(y, 1)), z });
  }
  scan = std::move(result);
}
} // namespace despeckle::training
