#include "RandomBody.h"

#include "despeckleLinear.h"
#include "despeckleQuantile.h"

#include <memory>

namespace despeckle::training
{
namespace
{
/** A place and three axes, each with its own unit of length. */
struct Frame
{
  Vector                origin;
  std::array<Vector, 3> axes;
  Vector                units;

  Vector
  operator()(const Vector & at) const
  {
    const Vector away{ at[0] - origin[0], at[1] - origin[1], at[2] - origin[2] };
    return { Dot(away, axes[0]) / units[0], Dot(away, axes[1]) / units[1], Dot(away, axes[2]) / units[2] };
  }
};

/** Smooth random values of deviation 1, which change over about one unit. */
double
Noise(const Vector & at)
{
  constexpr double       width = 2;
  static const GreyImage noise = [] {
    GreyImage   smooth = GreyImage::OfSize(72, 72, 72);
    const Taps  taps = Taps::Gaussian(width);
    Workspace   workspace;
    Random      random(0);
    const Plane white = workspace.NewPlane(smooth.Bounds().Grown(AlongAxes(taps.Last(), 3)));
    const Plane result = workspace.NewPlane(smooth.Bounds());
    for (const Index place : Positions(white.box))
    {
      *white.At(place) = static_cast<float>(std::pow(2 * std::sqrt(Pi) * width, 1.5) * random.Normal());
    }
    FilterSeparably(white, taps, 3, result, workspace);
    for (const Index place : Positions(result.box))
    {
      smooth.At(place) = *result.At(place);
    }
    return smooth;
  }();
  return SampleVolume(noise, { 1.6 * width * at[0], 1.6 * width * at[1], 1.6 * width * at[2] });
}

/** Rises smoothly from 0 at -0.5 to 1 at 0.5. */
double
Rise(double place)
{
  return 0.5 + 0.5 * std::sin(Pi * std::clamp(place, -0.5, 0.5));
}

/** Paints levels in dB. Lengths are in the finest step, and y is the depth. */
class Sculptor
{
public:
  Sculptor(const Scanner & scanner, const Vector & steps, Random & random)
    : m_Levels(GreyImage::OfSize(scanner.width, scanner.height, scanner.slices))
    , m_Reflected(m_Levels)
    , m_Steps(steps)
    , m_Beam{ scanner.beamWidth * scanner.zoom * steps[0],
              scanner.pulseLength * scanner.zoom * steps[1],
              scanner.sliceWidth * steps[2] }
    , m_Scale(std::max(std::sqrt(m_Beam[1] / 1.2), 1.0) * random.LogUniform(0.7, 1.4))
    , m_Random(random)
    , m_Tilt(random.Chance(0.7) ? 0.35 : Pi)
  {
    const double               bend = random.Chance(0.2) ? 0 : random.Uniform(0, 5) * m_Scale;
    const std::array<Frame, 3> waves{ Field(Length(18, 60)), Field(Length(18, 60)), Field(Length(18, 60)) };
    for (const Index voxel : Positions(m_Levels.Bounds()))
    {
      const Vector at = PlaceOf(voxel);
      m_Warped.push_back(
        { at[0] + bend * Noise(waves[0](at)), at[1] + bend * Noise(waves[1](at)), at[2] + bend * Noise(waves[2](at)) });
    }
  }

  /** Far-apart slices span more tissue, which has room for more. */
  double
  Roominess() const
  {
    return std::sqrt(m_Steps[0] * m_Steps[1] * m_Steps[2] * static_cast<double>(m_Levels.levels.size()) / 4e5) /
           m_Scale;
  }

  Organs
  Finish()
  {
    for (float & power : m_Reflected.levels)
    {
      power = 10 * std::log10(power + 1e-12F);
    }
    const auto bodyOf = [](GreyImage & painted) -> Body {
      return [levels = std::make_shared<GreyImage>(std::move(painted))](double x, double y, double z) {
        return SampleVolume(*levels, { x, y, z });
      };
    };
    Organs organs;
    organs.scattering = bodyOf(m_Levels);
    organs.reflections = bodyOf(m_Reflected);
    return organs;
  }

  /** Along the third axis, one part of the picture fades into the next. */
  void
  Anatomy(const GreyImage & picture)
  {
    const double zoom = Length(0.25, 0.9);
    const Frame  frame = Place(0.25, { zoom, zoom, Length(6, 30) });
    const Vector middle{ static_cast<double>(picture.size[0]) / 2,
                         static_cast<double>(picture.size[1]) * m_Random.Uniform(0.2, 0.6) };
    const double typical = Quantile(picture.levels, 0.55);
    const double decibelsPerLevel = m_Random.Uniform(35, 75) / 255;
    const double jump = m_Random.Uniform(15, 90);
    Paint([&](const Vector & at, double) {
      const auto [x, y, z] = frame(at);
      const auto levelAt = [&, x = x, y = y](double part) {
        return SampleVolume(picture, { middle[0] + x + jump * part, middle[1] + y, 0 });
      };
      const double share = Rise(z - std::floor(z) - 0.5);
      return decibelsPerLevel * ((1 - share) * levelAt(std::floor(z)) + share * levelAt(std::floor(z) + 1) - typical);
    });
  }

  void
  Shading()
  {
    const Frame  field = Field(Length(12, 90));
    const double strength = m_Random.Uniform(0, 2.5);
    const double fall = m_Random.Chance(0.5) ? m_Random.Uniform(-5, m_Random.Chance(0.4) ? 50 : 15) / Extent(1) : 0;
    Paint([&](const Vector & at, double level) {
      return level + strength * Noise(field(at)) - fall * (at[1] - 0.4 * Extent(1));
    });
  }

  /** A boundary between two layers, with or without a sheet. */
  void
  Boundary()
  {
    const double extent = m_Random.Chance(0.3) ? Length(8, 60) : 1e6;
    const Frame  frame = Place(m_Tilt, { extent, 1, extent });
    const double step = m_Random.Chance(0.6) ? 4.5 * m_Random.Normal() : 0;
    const double sheet = m_Random.Chance(0.7) ? m_Random.Uniform(2, 16) * (m_Random.Chance(0.12) ? -1 : 1) : 0;
    const double thickness = Length(1.2, 6);
    const double softness = m_Random.Chance(0.3) ? Length(3, 30) : 1;
    const double edge = m_Random.LogUniform(0.5, 1.5 * thickness);
    Paint([&](const Vector & at, double level) {
      const auto [x, y, z] = frame(at);
      const double inSheet =
        std::abs(y) < 20 ? Rise((thickness / 2 - std::abs(y)) / edge) * std::exp(-x * x - z * z) : 0;
      return level + step * (Rise(y / softness) - 0.5) + sheet * inSheet;
    });
  }

  void
  Organ()
  {
    const Frame  field = Field(Length(15, 70));
    const double limit = m_Random.Uniform(0, 1.5);
    const double contrast = m_Random.Chance(0.3) ? -m_Random.Uniform(15, 40) : m_Random.Uniform(-12, 10);
    const double softness = m_Random.LogUniform(0.02, 1);
    Paint(
      [&](const Vector & at, double level) { return level + contrast * Rise((Noise(field(at)) - limit) / softness); });
  }

  /** Laminae, fibres or blotches. */
  void
  Texture()
  {
    const double across = Length(2, 10);
    const double along = across * m_Random.LogUniform(1, 10);
    const Frame  field = Field({ along, across, m_Random.Chance(0.5) ? along : across }, m_Tilt);
    const Frame  extent = Field(Length(40, 120));
    const double coverage = m_Random.Uniform(-1.5, 1);
    const double floor = m_Random.Chance(0.6) ? m_Random.Uniform(0, 1.3) : -9;
    const double strength = floor < 0 ? m_Random.Uniform(1, 4.5) : m_Random.Uniform(3, 11);
    Paint([&](const Vector & at, double level) {
      return level + Rise(3 * (Noise(extent(at)) - coverage)) * strength *
                       (std::max(Noise(field(at)), floor) - std::max(floor, 0.0));
    });
  }

  void
  Lesion()
  {
    const double radius = Length(2, m_Random.Chance(0.2) ? 30 : 12);
    Ellipsoid({ radius * m_Random.LogUniform(1, 1.8), radius, radius * m_Random.LogUniform(1, 1.8) },
              m_Random.Chance(0.3));
  }

  void
  Vessel()
  {
    const double radius = Length(1.3, 10);
    Ellipsoid({ 1e4, radius, radius * m_Random.LogUniform(1, 1.6) }, m_Random.Chance(0.75));
  }

  /** A bright, uneven surface, and its shadow. */
  void
  Bone()
  {
    const Frame  frame = Place(0.5, { Length(6, 50), 1, Length(6, 50) });
    const Frame  field = Field(Length(3, 14));
    const double dome = m_Random.Uniform(0, 12);
    const double thickness = Length(0.8, 3.5);
    const double brightness = m_Random.Uniform(8, 26);
    const double shadow = m_Random.Uniform(5, 35);
    Paint([&](const Vector & at, double level) {
      const auto [x, y, z] = frame(at);
      const double cover = Rise(2 * (1 - x * x - z * z));
      const double below = (y - dome * (x * x + z * z)) / thickness;
      return cover > 0 ? level + cover * (brightness * (1 + 0.25 * Noise(field(at))) * std::exp(-below * below / 2) -
                                          shadow * Rise(below / 5 - 0.6))
                       : level;
    });
  }

  /** A stone, or the crossing of a wire. */
  void
  Focus()
  {
    const double size = m_Random.LogUniform(0.9, 1.7);
    Reflect(Place(0.1, { 0.71 * size * m_Beam[0], 0.71 * size * m_Beam[1], 0.71 * size * m_Beam[2] }),
            m_Random.Chance(0.7) ? m_Random.Uniform(9, 15) : m_Random.Uniform(15, 32));
  }

  /** A needle, or a smooth wall. */
  void
  Reflector()
  {
    const double   thickness = 0.71 * m_Random.LogUniform(1, 1.6);
    Vector         units{ Length(8, 80), thickness * std::sqrt(m_Beam[1] * m_Beam[0]), Length(8, 60) };
    const unsigned across = m_Random.Chance(0.5) ? 0 : 2;
    units[across] = m_Random.Chance(0.5) ? thickness * m_Beam[across] : units[across];
    Reflect(Place(0.6, units), m_Random.Uniform(4, 22));
  }

private:
  /** Most have no wall, so that the network does not learn to expect one. */
  void
  Ellipsoid(const Vector & radii, bool isFluid)
  {
    const Frame  frame = Place(Pi, radii);
    const double contrast =
      isFluid ? -m_Random.Uniform(14, 45) : m_Random.Uniform(2.5, 14) * (m_Random.Chance(0.5) ? -1 : 1);
    const double wall = m_Random.Chance(isFluid ? 0.3 : 0.06) ? Length(1, 3.5) : 0;
    const double wallLevel = m_Random.Uniform(4, 14);
    const double softness = isFluid || m_Random.Chance(0.7) ? 0.8 : radii[1] * m_Random.Uniform(0.15, 1.3);
    Paint([&](const Vector & at, double level) {
      const Vector place = frame(at);
      if (Dot(place, place) > 16)
      {
        return level;
      }
      const double outside = (std::sqrt(Dot(place, place)) - 1) * radii[1];
      return level + contrast * Rise(-outside / softness) + wallLevel * (Rise(outside) - Rise(outside - wall));
    });
  }

  /** A Gaussian of steady echo, so many dB over the tissue at its middle. Nothing is warped. */
  void
  Reflect(const Frame & frame, double over)
  {
    const Vector middle{ frame.origin[0] / m_Steps[0], frame.origin[1] / m_Steps[1], frame.origin[2] / m_Steps[2] };
    const double power = std::pow(10, (std::max(SampleVolume(m_Levels, middle), -12.0) + over) / 10);
    const Box    near = BoxAt({ std::lround(middle[0]), std::lround(middle[1]), std::lround(middle[2]) })
                       .Grown(AlongAxes(std::lround(5 * *std::max_element(frame.units.begin(), frame.units.end())), 3));
    for (const Index voxel : Positions(near.Intersection(m_Levels.Bounds())))
    {
      const Vector place = frame(PlaceOf(voxel));
      m_Reflected.At(voxel) +=
        Dot(place, place) < 25 ? static_cast<float>(power * std::exp(-Dot(place, place) / 2)) : 0;
    }
  }

  Vector
  PlaceOf(const Index & voxel) const
  {
    return { static_cast<double>(voxel[0]) * m_Steps[0],
             static_cast<double>(voxel[1]) * m_Steps[1],
             static_cast<double>(voxel[2]) * m_Steps[2] };
  }

  double
  Extent(unsigned axis) const
  {
    return PlaceOf(m_Levels.size)[axis];
  }

  double
  Length(double lowest, double highest)
  {
    return m_Scale * m_Random.LogUniform(lowest, highest);
  }

  Frame
  Place(double tilt, const Vector & units)
  {
    return { { m_Random.Uniform(0, Extent(0)), m_Random.Uniform(0, Extent(1)), m_Random.Uniform(0, Extent(2)) },
             RandomAxes(tilt, m_Random),
             units };
  }

  /** Its origin is far away, so that it shows any part of the noise. */
  Frame
  Field(const Vector & units, double tilt)
  {
    return { { m_Random.Uniform(0, 1e4), m_Random.Uniform(0, 1e4), m_Random.Uniform(0, 1e4) },
             RandomAxes(tilt, m_Random),
             units };
  }

  Frame
  Field(double size)
  {
    return Field({ size, size, size }, Pi);
  }

  template <typename TPaint>
  void
  Paint(const TPaint & paint)
  {
    std::transform(m_Warped.begin(),
                   m_Warped.end(),
                   m_Levels.levels.begin(),
                   m_Levels.levels.begin(),
                   [&](const Vector & at, double level) { return static_cast<float>(paint(at, level)); });
  }

  GreyImage m_Levels;
  /** As power. */
  GreyImage           m_Reflected;
  std::vector<Vector> m_Warped;
  Vector              m_Steps;
  /** The deviations of an echo. */
  Vector   m_Beam;
  double   m_Scale;
  Random & m_Random;
  /** How far layers may turn from lying across the beam. */
  double m_Tilt;
};
} // namespace

std::array<Vector, 3>
RandomAxes(double most, Random & random)
{
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
  for (unsigned first = 0; first < 3; ++first)
  {
    const double   angle = random.Uniform(-most, most);
    const unsigned second = (first + 1) % 3;
    for (Vector & axis : axes)
    {
      const double along = std::cos(angle) * axis[first] - std::sin(angle) * axis[second];
      axis[second] = std::sin(angle) * axis[first] + std::cos(angle) * axis[second];
      axis[first] = along;
    }
  }
  return axes;
}

Organs
RandomBody(const Scanner & scanner, const Vector & steps, const GreyImage * anatomy, Random & random)
{
  Sculptor     sculptor(scanner, steps, random);
  const double crowding = anatomy != nullptr || random.Chance(0.2) ? 0.25 : 1;
  const auto   paintUpTo = [&](double most, void (Sculptor::*step)()) {
    for (auto left = static_cast<int>(random.Uniform(0, most)); left > 0; --left)
    {
      (sculptor.*step)();
    }
  };
  if (anatomy != nullptr)
  {
    sculptor.Anatomy(*anatomy);
  }
  paintUpTo(6 * crowding, &Sculptor::Boundary);
  paintUpTo(1.6 * crowding, &Sculptor::Organ);
  paintUpTo(1.8 * crowding, &Sculptor::Texture);
  paintUpTo(36 * crowding * sculptor.Roominess(), &Sculptor::Lesion);
  paintUpTo(5 * crowding * sculptor.Roominess(), &Sculptor::Vessel);
  paintUpTo(random.Chance(0.25) ? 5 : 0, &Sculptor::Bone);
  paintUpTo(3.3, &Sculptor::Shading);
  paintUpTo((random.Chance(0.4) ? 50 : 4) * sculptor.Roominess(), &Sculptor::Focus);
  paintUpTo(random.Chance(0.3) ? 6 : 0, &Sculptor::Reflector);
  return sculptor.Finish();
}
} // namespace despeckle::training
