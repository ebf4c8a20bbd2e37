#include "Sampling.h"

#include "despeckleLinear.h"
#include "despeckleTileLoader.h"

#include <cmath>

namespace despeckle::training
{
namespace
{
/** The two pixels on either side of a place along one axis. */
class Between
{
public:
  Between(double place, Coordinate length)
    : m_Before(static_cast<Coordinate>(std::floor(place)))
    , m_After(m_Before + 1)
    , m_Share(place - static_cast<double>(m_Before))
  {
    if (m_Before < 0 || m_After >= length)
    {
      m_Before = Mirror(m_Before, length);
      m_After = Mirror(m_After, length);
    }
  }

  template <typename TValueAt>
  double
  operator()(const TValueAt & valueAt) const
  {
    return (1 - m_Share) * valueAt(m_Before) + m_Share * valueAt(m_After);
  }

private:
  Coordinate m_Before;
  Coordinate m_After;
  double     m_Share;
};

double
SampleSlice(const GreyImage & image, double x, double y, Coordinate z)
{
  const Between columns(x, image.size[0]);
  return Between(y, image.size[1])([&](Coordinate row) {
    return columns([&](Coordinate column) { return image.At({ column, row, z }); });
  });
}
} // namespace

double
SamplePicture(const GreyImage & picture, double x, double y)
{
  return SampleSlice(picture, x, y, 0);
}

double
SampleVolume(const GreyImage & volume, const Vector & at)
{
  return Between(at[2], volume.size[2])([&](Coordinate z) { return SampleSlice(volume, at[0], at[1], z); });
}

GreyImage
Blurred(const GreyImage & image, double deviation)
{
  Workspace      workspace;
  const Taps     taps = Taps::Gaussian(deviation);
  const unsigned dimensions = image.size[2] > 1 ? 3 : 2;
  const Plane    padded = workspace.NewPlane(image.Bounds().Grown(AlongAxes(taps.Last(), dimensions)));
  LoadWithGaps({ image.Span() }, image.Bounds(), padded);
  const Plane blurred = workspace.NewPlane(image.Bounds());
  FilterSeparably(padded, taps, dimensions, blurred, workspace);
  GreyImage result = image;
  for (const Index row : Rows(image.Bounds()))
  {
    std::copy_n(blurred.At(row), image.size[0], &result.At(row));
  }
  return result;
}
} // namespace despeckle::training
