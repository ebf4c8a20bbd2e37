#include "RandomScene.h"

#include "Field.h"
#include "Sampling.h"
#include "despeckleQuantile.h"

#include <memory>

namespace despeckle::training
{
namespace
{
/** Paints levels in dB, in coordinates that are warped so that nothing is quite straight or round. */
class Painter
{
public:
  Painter(const Scanner & scanner, Random & random)
    : m_Levels(GreyImage::OfSize(scanner.width, scanner.height))
    , m_Reflected(m_Levels)
    , m_Warp(GreyImage::OfSize(2 * scanner.width, scanner.height))
    , m_Beam{ scanner.beamWidth * scanner.zoom * scanner.lineSpacing, scanner.pulseLength * scanner.zoom }
    , m_BeamAngle(scanner.beamAngle)
    , m_Scale(std::max(std::sqrt(m_Beam[1] / 1.5), 1.0) * random.LogUniform(0.75, 1.4))
    , m_Random(random)
    , m_LayerAngle(random.Chance(0.75) ? random.Uniform(-0.25, 0.25) : random.Uniform(0, Pi))
  {
    const double wide = random.Chance(0.2) ? 0 : random.Uniform(0, 12) * m_Scale;
    const double narrow = wide > 0 ? random.Uniform(0, 1.6) * m_Scale : 0;
    for (Coordinate axis = 0; axis < 2; ++axis)
    {
      const Field wave(random.Uniform(70, 160) * m_Scale, random);
      const Field ripple(random.Uniform(10, 30) * m_Scale, random);
      for (const auto [x, y, z] : Positions(m_Levels.Bounds()))
      {
        const std::array<double, 2> at{ static_cast<double>(x), static_cast<double>(y) };
        m_Warp.At(2 * x + axis, y) =
          static_cast<float>(at[axis] + wide * wave(at[0], at[1]) + narrow * ripple(at[0], at[1]));
      }
    }
  }

  Tissue
  Finish()
  {
    for (float & power : m_Reflected.levels)
    {
      power = 10 * std::log10(power + 1e-12F);
    }
    const auto sceneOf = [](GreyImage & painted) {
      return [levels = std::make_shared<GreyImage>(std::move(painted))](double x, double y) {
        return SamplePicture(*levels, x, y);
      };
    };
    return { sceneOf(m_Levels), sceneOf(m_Reflected) };
  }

  void
  Anatomy(const GreyImage & picture)
  {
    const Frame  frame = Place(m_Random.Uniform(-0.25, 0.25));
    const double zoom = Length(0.7, 1.9);
    const double middleX = static_cast<double>(picture.size[0]) * m_Random.Uniform(0.3, 0.7);
    const double middleY = static_cast<double>(picture.size[1]) * m_Random.Uniform(0.2, 0.6);
    const double typical = Quantile(picture.levels, 0.55);
    const double decibelsPerLevel = m_Random.Uniform(35, 75) / 255;
    Paint([&](double x, double y, double) {
      const auto [along, across] = frame(x, y);
      return decibelsPerLevel * (SamplePicture(picture, middleX + along / zoom, middleY + across / zoom) - typical);
    });
  }

  void
  Shading()
  {
    const Field  field(Length(35, 200), m_Random);
    const double strength = m_Random.Uniform(0, 2.5);
    const double fall = m_Random.Chance(0.3) ? m_Random.Uniform(-5, 25) / static_cast<double>(m_Levels.size[1]) : 0;
    Paint([&](double x, double y, double level) {
      return level + strength * field(x, y) - fall * (y - static_cast<double>(m_Levels.size[1]) / 3);
    });
  }

  /** Living tissue is never quite even, at any scale, and its faint changes have no edge. */
  void
  Mottle()
  {
    const double across = Length(7, 30);
    const Field field(across * m_Random.LogUniform(1, 3), across, m_LayerAngle + m_Random.Uniform(-0.4, 0.4), m_Random);
    const double strength = m_Random.Uniform(0.2, 1.6);
    Paint([&](double x, double y, double level) { return level + strength * field(x, y); });
  }

  /** A boundary between two layers, with or without a bright sheet. */
  void
  Boundary()
  {
    const Frame  frame = Place(m_LayerAngle + m_Random.Uniform(-0.2, 0.2));
    const double step = m_Random.Chance(0.8) ? 5 * m_Random.Normal() : 0;
    const double sheet = m_Random.Chance(0.65) ? m_Random.Uniform(1, 16) : 0;
    const double thickness = Length(0.8, 3.5);
    const double length = m_Random.Chance(0.3) ? Length(15, 120) : 1e6;
    const double softness = sheet <= 0 && m_Random.Chance(0.6) ? Length(3, 50) : 1e-3;
    Paint([&](double x, double y, double level) {
      const auto [along, across] = frame(x, y);
      const double fromSheet = std::pow(across / thickness, 2) + std::pow(along / length, 2);
      return level + step * (Ramp(across / softness) - 0.5) + (fromSheet < 16 ? sheet * std::exp(-fromSheet / 2) : 0);
    });
  }

  void
  Organ()
  {
    const Field  field(Length(30, 150), m_Random);
    const double limit = m_Random.Uniform(0, 1.5);
    const double contrast = m_Random.Chance(0.2) ? -40 : m_Random.Uniform(-12, 10);
    const double softness = m_Random.Chance(0.5) ? 1e-3 : m_Random.LogUniform(0.05, 1.5);
    Paint([&](double x, double y, double level) { return level + contrast * Ramp((field(x, y) - limit) / softness); });
  }

  /** Streaks as in muscle and tendon, or blotches as in fat and glands. */
  void
  Texture()
  {
    const bool   fibres = m_Random.Chance(0.75);
    const double across = fibres ? Length(2, 7) : Length(4, 16);
    const Field  field(across * (fibres ? m_Random.Uniform(3, 14) : m_Random.Uniform(1, 2)),
                      across,
                      m_LayerAngle + m_Random.Uniform(-0.3, 0.3),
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
    const Frame  frame = Place(m_Random.Chance(0.6) ? m_LayerAngle : m_Random.Uniform(0, Pi));
    const double radius = Length(3, 60);
    const double stretch = m_Random.Chance(0.1) ? m_Random.Uniform(2, 10) : m_Random.Uniform(1, 2);
    const bool   cyst = m_Random.Chance(0.45);
    const bool   square = m_Random.Chance(0.08);
    const double contrast = m_Random.Uniform(2.5, 13) * (m_Random.Chance(0.55) ? -1 : 1);
    const double wall = m_Random.Chance(cyst ? 0.35 : 0.08) ? Length(1.2, 4.5) : 0;
    const double wallLevel = m_Random.Uniform(5, 16);
    const double softness = cyst || wall > 0 || m_Random.Chance(0.62) ? 1 : radius * m_Random.Uniform(0.15, 1.3);
    Paint([&](double x, double y, double level) {
      const auto [along, across] = frame(x, y);
      const double outside = (square ? std::max(std::abs(along) / stretch, std::abs(across))
                                     : std::sqrt(along * along / (stretch * stretch) + across * across)) -
                             radius;
      if (outside > 0 && outside < wall)
      {
        return std::max(level, 0.0) / 2 + wallLevel;
      }
      return cyst && outside <= 0 ? -60 : level + (cyst ? 0 : contrast * Ramp(-outside / softness));
    });
  }

  /** A small cyst or nodule, a few speckles across. */
  void
  SmallBody()
  {
    const Frame  frame = Place(m_Random.Uniform(-0.5, 0.5));
    const double radius = std::sqrt(std::sqrt(m_Beam[0] * m_Beam[1])) * m_Random.LogUniform(3, 8);
    const double stretch = m_Random.LogUniform(0.8, 2.2);
    const double contrast = m_Random.Chance(0.8) ? -m_Random.LogUniform(8, 22) : m_Random.Uniform(6, 12);
    Near(
      frame, 1.3 * radius * std::max(stretch, 1.0) + 2, [&](Coordinate x, Coordinate y, double along, double across) {
        m_Levels.At(x, y) += static_cast<float>(contrast * Ramp(radius - std::hypot(along / stretch, across)));
      });
  }

  void
  Shadow()
  {
    const Frame  frame = Place(m_LayerAngle + m_Random.Uniform(-0.3, 0.3));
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
    const auto       level = static_cast<float>(m_Random.Uniform(17, 32));
    for (const auto [x, y, z] : Positions(Box::OfSize(side, side).Shifted(corner).Intersection(m_Levels.Bounds())))
    {
      m_Levels.At(x, y) = level;
    }
  }

  /** Coarse speckle has fewer speckles in a picture, and so must have fewer echoes that look like one. Otherwise the
   * network takes every bright speckle for such an echo. */
  double
  Fineness() const
  {
    return std::min(1.0, 2.5 / (m_Beam[0] * m_Beam[1]));
  }

  /** A stone or a wire. A real beam is seldom quite the one that the speckle around suggests. */
  void
  Focus()
  {
    const Frame  frame = Place(m_Random.Uniform(-0.15, 0.15) - m_BeamAngle);
    const bool   likeBeam = m_Random.Chance(0.45 * Fineness());
    const double thickness = likeBeam ? 0.71 * m_Beam[1] * m_Random.LogUniform(0.85, 1.6) : Length(1.2, 2.8);
    const double length =
      likeBeam ? 0.71 * m_Beam[0] * m_Random.LogUniform(0.75, 1.6) : thickness * m_Random.LogUniform(1, 2.6);
    // One as small as a speckle must be brighter, or the network would keep chance peaks too.
    const double least = thickness * length < 0.7 * m_Beam[0] * m_Beam[1] ? 10 : 9;
    const double power = PowerAt(frame, m_Random.Chance(0.8) ? m_Random.Uniform(least, 15) : m_Random.Uniform(15, 32));
    Near(frame, 5 * std::max(length, thickness), [&](Coordinate x, Coordinate y, double along, double across) {
      m_Reflected.At(x, y) +=
        static_cast<float>(power * std::exp(-(std::pow(along / length, 2) + std::pow(across / thickness, 2)) / 2));
    });
  }

  /** A fascia or a needle, which reflects more in some places than in others. */
  void
  Wall()
  {
    const Frame frame =
      Place(m_Random.Chance(0.8) ? m_LayerAngle + m_Random.Uniform(-0.3, 0.3) : m_Random.Uniform(0, Pi));
    const double thickness =
      0.71 * m_Random.LogUniform(1, 1.6) * std::hypot(m_Beam[1] * frame.cosine, m_Beam[0] * frame.sine);
    const double length = std::max(Length(10, 140), 3 * m_Beam[0]);
    const double bend = m_Random.Chance(0.25) ? 0 : m_Random.Normal() / 350;
    const double power = PowerAt(frame, m_Random.Uniform(4, 20));
    const double unevenness = m_Random.Uniform(0, 0.9);
    const Field  field(3 * m_Beam[0] + Length(3, 30), m_Random);
    Near(frame, 1.5 * length + 5 * thickness, [&](Coordinate x, Coordinate y, double along, double across) {
      const double away = std::pow((across - bend * along * along) / thickness, 2) / 2;
      if (away < 12)
      {
        m_Reflected.At(x, y) +=
          static_cast<float>(power * std::exp(unevenness * field(along, 0) - away - std::pow(along / length, 6)));
      }
    });
  }

private:
  /** Rises smoothly from 0 at -0.5 to 1 at 0.5. */
  static double
  Ramp(double place)
  {
    const double share = std::clamp(place + 0.5, 0.0, 1.0);
    return share * share * (3 - 2 * share);
  }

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

  /** So many dB over the tissue there; in a cyst, over weak tissue. */
  double
  PowerAt(const Frame & frame, double over) const
  {
    return std::pow(10, (std::max(SamplePicture(m_Levels, frame.x, frame.y), -12.0) + over) / 10);
  }

  /** Calls `paint(x, y, along, across)` for a square around the frame's origin. Nothing is warped. */
  template <typename TPaint>
  void
  Near(const Frame & frame, double reach, const TPaint & paint) const
  {
    const Box square = BoxAt({ std::lround(frame.x), std::lround(frame.y), 0 }).Grown(AlongAxes(std::lround(reach), 2));
    for (const auto [x, y, z] : Positions(square.Intersection(m_Levels.Bounds())))
    {
      const auto [along, across] = frame(static_cast<double>(x), static_cast<double>(y));
      paint(x, y, along, across);
    }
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
  /** As power. */
  GreyImage m_Reflected;
  /** Where each pixel is taken from: its x, and beside it its y. */
  GreyImage m_Warp;
  /** The deviations of an echo across and along the beam, in pixels. */
  std::array<double, 2> m_Beam;
  double                m_BeamAngle;
  double                m_Scale;
  Random &              m_Random;
  /** The direction in which layers and fibres run. */
  double m_LayerAngle;
};
} // namespace

Tissue
RandomScene(const Scanner & scanner, const GreyImage * anatomy, Random & random)
{
  Painter    painter(scanner, random);
  const auto paintUpTo = [&](double most, void (Painter::*step)()) {
    for (auto left = static_cast<int>(random.Uniform(0, most)); left > 0; --left)
    {
      (painter.*step)();
    }
  };
  const double kind = random.Uniform();
  if (anatomy != nullptr)
  {
    painter.Anatomy(*anatomy);
  }
  else if (kind < 0.04)
  {
    return painter.Finish();
  }
  // Livers and phantoms are mostly plain.
  const double crowding = anatomy != nullptr || kind < 0.26 ? 0.2 : 1;
  paintUpTo(8 * crowding, &Painter::Boundary);
  paintUpTo(1.6 * crowding, &Painter::Organ);
  paintUpTo(2.2 * crowding, &Painter::Texture);
  paintUpTo(18 * crowding, &Painter::Lesion);
  paintUpTo(anatomy != nullptr ? 0 : 1.25, &Painter::Shadow);
  paintUpTo(11 * crowding, &Painter::PointTarget);
  paintUpTo(anatomy != nullptr ? 0 : 3.3, &Painter::Shading);
  paintUpTo(anatomy == nullptr && random.Chance(0.25) ? 3 : 0, &Painter::Mottle);
  paintUpTo(random.Chance(0.35) ? 18 : 2, &Painter::SmallBody);
  paintUpTo(random.Chance(0.6) ? 56 : 5, &Painter::Focus);
  paintUpTo(random.Chance(0.4 * std::sqrt(painter.Fineness())) ? 9 : 0, &Painter::Wall);
  return painter.Finish();
}
} // namespace despeckle::training
