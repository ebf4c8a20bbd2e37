#include "RandomScene.h"

#include <memory>

namespace despeckle::training
{
namespace
{
/** Smooth random values of deviation near 1: a lattice of them, turned and stretched, with a cubic spline through it.
 */
class Field
{
public:
  Field(double along, double across, double angle, Random & random)
    : m_Along(along)
    , m_Across(across)
    , m_Cosine(std::cos(angle))
    , m_Sine(std::sin(angle))
  {
    for (float & value : m_Lattice)
    {
      value = static_cast<float>(2.1 * random.Normal());
    }
  }

  Field(double size, Random & random)
    : Field(size, size, random.Uniform(0, Pi), random)
  {}

  double
  operator()(double x, double y) const
  {
    const double                u = (m_Cosine * x + m_Sine * y) / m_Along + 100 * Side;
    const double                v = (m_Cosine * y - m_Sine * x) / m_Across + 100 * Side;
    const auto                  column = static_cast<std::size_t>(u);
    const auto                  row = static_cast<std::size_t>(v);
    const std::array<double, 4> alongWeights = Spline(u - static_cast<double>(column));
    const std::array<double, 4> acrossWeights = Spline(v - static_cast<double>(row));
    double                      sum = 0;
    for (std::size_t k = 0; k < 16; ++k)
    {
      sum +=
        alongWeights[k % 4] * acrossWeights[k / 4] * m_Lattice[(row + k / 4) % Side * Side + (column + k % 4) % Side];
    }
    return sum;
  }

private:
  static constexpr std::size_t Side = 64;

  static std::array<double, 4>
  Spline(double t)
  {
    const double s = 1 - t;
    return { s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6 };
  }

  double                         m_Along;
  double                         m_Across;
  double                         m_Cosine;
  double                         m_Sine;
  std::array<float, Side * Side> m_Lattice{};
};

/** Paints levels in dB, in coordinates that are warped so that nothing is quite straight or round. */
class Painter
{
public:
  Painter(Coordinate width, Coordinate height, double scale, Random & random)
    : m_Levels(GreyImage::OfSize(width, height))
    , m_Warp(GreyImage::OfSize(2 * width, height))
    , m_Scale(scale)
    , m_Random(random)
    , m_Grain(random.Chance(0.75) ? random.Uniform(-0.25, 0.25) : random.Uniform(0, Pi))
  {
    const double wide = random.Chance(0.2) ? 0 : random.Uniform(0, 12) * scale;
    const double narrow = wide > 0 ? random.Uniform(0, 1.6) * scale : 0;
    for (Coordinate axis = 0; axis < 2; ++axis)
    {
      const Field wave(random.Uniform(70, 160) * scale, random);
      const Field ripple(random.Uniform(10, 30) * scale, random);
      for (const auto [x, y, z] : Positions(m_Levels.Bounds()))
      {
        const std::array<double, 2> at{ static_cast<double>(x), static_cast<double>(y) };
        m_Warp.At(2 * x + axis, y) =
          static_cast<float>(at[axis] + wide * wave(at[0], at[1]) + narrow * ripple(at[0], at[1]));
      }
    }
  }

  const GreyImage &
  Levels() const
  {
    return m_Levels;
  }

  void
  Shading()
  {
    const Field  field(Length(25, 200), m_Random);
    const double strength = m_Random.Uniform(0, 3);
    const double fall = m_Random.Chance(0.3) ? m_Random.Uniform(-5, 25) / static_cast<double>(m_Levels.size[1]) : 0;
    Paint([&](double x, double y, double level) {
      return level + strength * field(x, y) - fall * (y - static_cast<double>(m_Levels.size[1]) / 3);
    });
  }

  /** A boundary between two layers, with or without a bright sheet. */
  void
  Boundary()
  {
    const Frame  frame = Place(m_Grain + m_Random.Uniform(-0.2, 0.2));
    const double step = m_Random.Chance(0.8) ? 5 * m_Random.Normal() : 0;
    const double sheet = m_Random.Chance(0.65) ? m_Random.Uniform(1, 16) : 0;
    const double thickness = Length(0.8, 3.5);
    const double length = m_Random.Chance(0.3) ? Length(15, 120) : 1e6;
    Paint([&](double x, double y, double level) {
      const auto [along, across] = frame(x, y);
      const double fromSheet = std::pow(across / thickness, 2) + std::pow(along / length, 2);
      return level + (across > 0 ? step : -step) / 2 + (fromSheet < 16 ? sheet * std::exp(-fromSheet / 2) : 0);
    });
  }

  void
  Organ()
  {
    const Field  field(Length(30, 150), m_Random);
    const double limit = m_Random.Uniform(0, 1.5);
    const double contrast = m_Random.Chance(0.2) ? -40 : m_Random.Uniform(-12, 10);
    const double softness = m_Random.Chance(0.6) ? 1e-3 : m_Random.Uniform(0.02, 0.3);
    Paint([&](double x, double y, double level) {
      return level + contrast * std::clamp((field(x, y) - limit) / softness, 0.0, 1.0);
    });
  }

  /** Streaks as in muscle and tendon, or blotches as in fat and glands. */
  void
  Texture()
  {
    const bool   fibres = m_Random.Chance(0.75);
    const double across = fibres ? Length(2, 7) : Length(4, 16);
    const Field  field(across * (fibres ? m_Random.Uniform(3, 14) : m_Random.Uniform(1, 2)),
                      across,
                      m_Grain + m_Random.Uniform(-0.3, 0.3),
                      m_Random);
    const Field  extent(Length(70, 200), m_Random);
    const double coverage = m_Random.Uniform(-1.5, 1);
    const double floor = m_Random.Chance(0.7) ? m_Random.Uniform(0, 1.3) : -9;
    const double strength = floor < 0 ? m_Random.Uniform(1, 5) : m_Random.Uniform(3, 12);
    Paint([&](double x, double y, double level) {
      return extent(x, y) < coverage ? level : level + strength * (std::max(field(x, y), floor) - std::max(floor, 0.0));
    });
  }

  /** A cyst, a vessel or a mass. Most have no wall, so that the network does not learn to expect one. */
  void
  Lesion()
  {
    const Frame  frame = Place(m_Random.Chance(0.6) ? m_Grain : m_Random.Uniform(0, Pi));
    const double radius = Length(3, 60);
    const double stretch = m_Random.Chance(0.1) ? m_Random.Uniform(2, 10) : m_Random.Uniform(1, 2);
    const bool   cyst = m_Random.Chance(0.45);
    const bool   square = m_Random.Chance(0.08);
    const double contrast = m_Random.Uniform(2.5, 13) * (m_Random.Chance(0.55) ? -1 : 1);
    const double wall = m_Random.Chance(cyst ? 0.35 : 0.08) ? Length(1.2, 4.5) : 0;
    const double wallLevel = m_Random.Uniform(5, 16);
    const double softness = cyst || m_Random.Chance(0.75) ? 1 : radius * m_Random.Uniform(0.1, 0.6);
    Paint([&](double x, double y, double level) {
      const auto [along, across] = frame(x, y);
      const double outside = (square ? std::max(std::abs(along) / stretch, std::abs(across))
                                     : std::sqrt(along * along / (stretch * stretch) + across * across)) -
                             radius;
      if (outside > 0)
      {
        return outside < wall ? std::max(level, 0.0) / 2 + wallLevel : level;
      }
      return cyst ? -60 : level + contrast * std::min(-outside / softness + 0.5, 1.0);
    });
  }

  void
  Shadow()
  {
    const Frame  frame = Place(m_Grain + m_Random.Uniform(-0.3, 0.3));
    const double width = Length(5, 40);
    const double change = m_Random.Uniform(-20, 6);
    Paint([&](double x, double y, double level) {
      const auto [along, across] = frame(x, y);
      return level + change * std::clamp(across / 10, 0.0, 1.0) * std::clamp(3 - 3 * std::abs(along) / width, 0.0, 1.0);
    });
  }

  void
  PointTarget()
  {
    const Coordinate side = std::max<Coordinate>(std::lround(Length(1, 3.5)), 1);
    const Index      corner{ m_Random.Integer(0, static_cast<int>(m_Levels.size[0])),
                        m_Random.Integer(0, static_cast<int>(m_Levels.size[1])),
                        0 };
    const auto       level = static_cast<float>(m_Random.Uniform(15, 32));
    for (const auto [x, y, z] : Positions(Box::OfSize(side, side).Shifted(corner).Intersection(m_Levels.Bounds())))
    {
      m_Levels.At(x, y) = level;
    }
  }

private:
  struct Frame
  {
    double x;
    double y;
    double cosine;
    double sine;

    std::array<double, 2>
    operator()(double atX, double atY) const
    {
      return { cosine * (atX - x) + sine * (atY - y), cosine * (atY - y) - sine * (atX - x) };
    }
  };

  Frame
  Place(double angle)
  {
    return { m_Random.Uniform(0, static_cast<double>(m_Levels.size[0])),
             m_Random.Uniform(0, static_cast<double>(m_Levels.size[1])),
             std::cos(angle),
             std::sin(angle) };
  }

  double
  Length(double lowest, double highest)
  {
    return m_Scale * m_Random.LogUniform(lowest, highest);
  }

  template <typename TPaint>
  void
  Paint(const TPaint & paint)
  {
    for (std::size_t k = 0; k < m_Levels.levels.size(); ++k)
    {
      m_Levels.levels[k] =
        static_cast<float>(paint(m_Warp.levels[2 * k], m_Warp.levels[2 * k + 1], m_Levels.levels[k]));
    }
  }

  GreyImage m_Levels;
  /** Where each pixel is taken from: its x, and beside it its y. */
  GreyImage m_Warp;
  double    m_Scale;
  Random &  m_Random;
  /** The direction in which layers and fibres run. */
  double m_Grain;
};
} // namespace

Scene
RandomScene(Coordinate width, Coordinate height, double scale, Random & random)
{
  const double kind = random.Uniform();
  if (kind < 0.05)
  {
    return [](double, double) { return 0.0; };
  }
  Painter      painter(width, height, scale, random);
  const double crowding = kind < 0.25 ? 0.25 : 1;
  for (const auto & [step, most] : { std::pair(&Painter::Boundary, 7.0),
                                     { &Painter::Organ, 1.6 },
                                     { &Painter::Texture, 2.2 },
                                     { &Painter::Lesion, 18.0 },
                                     { &Painter::Shadow, 1.25 },
                                     { &Painter::PointTarget, 11.0 },
                                     { &Painter::Shading, 2.9 } })
  {
    for (auto left = static_cast<int>(random.Uniform(0, most * crowding)); left > 0; --left)
    {
      (painter.*step)();
    }
  }
  return [levels = std::make_shared<GreyImage>(painter.Levels())](double x, double y) {
    return levels->At(Mirror(std::lround(x), levels->size[0]), Mirror(std::lround(y), levels->size[1]));
  };
}
} // namespace despeckle::training
