#include "despeckleScanner.h"

#include "despeckleLinear.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr double EulersConstant = 0.5772156649;

struct Point
{
  double x;
  double y;
};

/** Maps between the picture and the grid of beams, whose x is the line and whose y is the depth. */
class Geometry
{
public:
  explicit Geometry(const Scanner & scanner)
    : m_HalfAngle(scanner.halfAngle)
    , m_Middle(static_cast<double>(scanner.width - 1) / 2)
    , m_Centre(static_cast<double>(scanner.height - 1) / 2)
    , m_Cosine(std::cos(scanner.beamAngle))
    , m_Sine(std::sin(scanner.beamAngle))
    , m_Zoom(scanner.zoom)
  {
    const auto samplesOver = [&](double across, double down) {
      return static_cast<Coordinate>(
               std::ceil(2 * (m_Middle * std::abs(across) + m_Centre * std::abs(down)) / m_Zoom)) +
             1;
    };
    m_Beams = Box::OfSize(samplesOver(m_Cosine, m_Sine), samplesOver(m_Sine, m_Cosine));
    if (m_HalfAngle > 0)
    {
      const auto height = static_cast<double>(scanner.height);
      m_ProbeRadius = 0.2 * height;
      m_ApexY = 0.07 * height - m_ProbeRadius * std::cos(m_HalfAngle);
      const double reach =
        std::max(std::min(0.97 * height - m_ApexY, 0.98 * m_Middle / std::sin(m_HalfAngle)), m_ProbeRadius + 2);
      // Lines are one pixel apart at half depth.
      m_LinesPerRadian = (m_ProbeRadius + reach) / 2;
      m_Beams = Box::OfSize(std::lround(2 * m_HalfAngle * m_LinesPerRadian) + 1, std::lround(reach - m_ProbeRadius));
    }
  }

  const Box &
  Beams() const
  {
    return m_Beams;
  }

  Point
  ToPicture(const Point & beam) const
  {
    if (m_HalfAngle <= 0)
    {
      const double across = (beam.x - MiddleOfBeams(0)) * m_Zoom;
      const double along = (beam.y - MiddleOfBeams(1)) * m_Zoom;
      return { m_Middle + m_Cosine * across + m_Sine * along, m_Centre - m_Sine * across + m_Cosine * along };
    }
    const double angle = beam.x / m_LinesPerRadian - m_HalfAngle;
    return { m_Middle + (m_ProbeRadius + beam.y) * std::sin(angle),
             m_ApexY + (m_ProbeRadius + beam.y) * std::cos(angle) };
  }

  Point
  ToBeam(const Point & pixel) const
  {
    const double across = pixel.x - m_Middle;
    if (m_HalfAngle <= 0)
    {
      const double below = pixel.y - m_Centre;
      return { MiddleOfBeams(0) + (m_Cosine * across - m_Sine * below) / m_Zoom,
               MiddleOfBeams(1) + (m_Sine * across + m_Cosine * below) / m_Zoom };
    }
    const double down = pixel.y - m_ApexY;
    return { (std::atan2(across, down) + m_HalfAngle) * m_LinesPerRadian, std::hypot(across, down) - m_ProbeRadius };
  }

private:
  double
  MiddleOfBeams(unsigned axis) const
  {
    return static_cast<double>(m_Beams.Size(axis) - 1) / 2;
  }

  double m_HalfAngle;
  double m_Middle;
  double m_Centre;
  double m_Cosine;
  double m_Sine;
  double m_Zoom;
  Box    m_Beams;
  double m_ProbeRadius{};
  double m_ApexY{};
  double m_LinesPerRadian{};
};

/** How many times wider than the main lobe the side lobes reach. */
double
WidthFactor(double sideLobes)
{
  return sideLobes > 0 ? 3 : 1;
}

/** A Gaussian with side lobes that keeps the power of white noise; or its square, which blurs that power. */
Taps
BeamProfile(double deviation, double sideLobes, bool squared)
{
  Taps taps = Taps::Gaussian(deviation * WidthFactor(sideLobes));
  for (Coordinate k = 0; k < taps.Count() && sideLobes > 0; ++k)
  {
    const double away = static_cast<double>(k + taps.first) / deviation;
    taps.weights[k] =
      static_cast<float>(std::exp(-away * away / 2) + sideLobes * std::cos(1.2 * away) * std::exp(-away * away / 40));
  }
  const float energy = std::inner_product(taps.weights.begin(), taps.weights.end(), taps.weights.begin(), 0.0F);
  for (float & weight : taps.weights)
  {
    weight = squared ? weight * weight / energy : weight / std::sqrt(energy);
  }
  return taps;
}

void
BlurByBeam(const Plane & source, const Scanner & scanner, bool squared, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Plane            alongBeam = workspace.NewPlane(result.box.WithAxisOf(source.box, 0));
  FilterAxis(source, BeamProfile(scanner.pulseLength, 0, squared), 1, alongBeam, workspace);
  for (const Index row : Rows(result.box))
  {
    const double depth = static_cast<double>(row[1]) / static_cast<double>(result.box.Size(1));
    const Taps   profile =
      BeamProfile(scanner.beamWidth * (1 + scanner.beamSpread * (depth - 0.5)), scanner.sideLobes, squared);
    FilterAxis(alongBeam, profile, 0, result.Part(BoxAt(row).WithAxisOf(result.box, 0)), workspace);
  }
}

/** One realisation of the echoes' power. */
void
Insonify(const Plane & power, const Scanner & scanner, Random & random, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope     scope(workspace);
  const std::array<Plane, 2> scatterers{ workspace.NewPlane(power.box), workspace.NewPlane(power.box) };
  for (const Index at : Positions(power.box))
  {
    const bool scatters = scanner.scattererDensity >= 1 || random.Chance(scanner.scattererDensity);
    // A weak, even background lies between sparse scatterers.
    const double amplitude = std::sqrt(*power.At(at) / 2 * (0.1 + (scatters ? 0.9 / scanner.scattererDensity : 0)));
    for (const Plane & part : scatterers)
    {
      *part.At(at) = static_cast<float>(amplitude * random.Normal());
    }
  }
  const Plane imaginary = workspace.NewPlane(result.box);
  BlurByBeam(scatterers[0], scanner, false, result, workspace);
  BlurByBeam(scatterers[1], scanner, false, imaginary, workspace);
  for (const Index at : Positions(result.box))
  {
    *result.At(at) = *result.At(at) * *result.At(at) + *imaginary.At(at) * *imaginary.At(at);
  }
}

/** Turns an echo's power into the value shown, and its mean power into the mean value shown. */
class Display
{
public:
  explicit Display(const Scanner & scanner)
    : m_Scanner(scanner)
  {
    for (int step = 0; step <= Steps; ++step)
    {
      m_Shown.push_back(Compute(LevelAt(step)));
    }
    // The power of fully developed speckle is exponentially distributed, and a mean of such powers is gamma
    // distributed.
    const double                        shape = scanner.compoundsPower ? scanner.looks : 1;
    double                              total = 0;
    std::vector<std::pair<int, double>> odds;
    for (int offset = -60 * StepsPerDecibel; offset <= 14 * StepsPerDecibel; ++offset)
    {
      const double power = std::pow(10, 0.1 * offset / StepsPerDecibel);
      total += odds.emplace_back(offset, std::pow(power * std::exp(-power), shape)).second;
    }
    for (int step = 0; step <= Steps; ++step)
    {
      double mean = 0;
      for (const auto & [offset, chance] : odds)
      {
        mean += chance * m_Shown[std::clamp(step + offset, 0, Steps)];
      }
      m_Mean.push_back(mean / total);
    }
  }

  double
  Shown(double power) const
  {
    return Interpolate(m_Shown, power);
  }
  double
  MeanShown(double meanPower) const
  {
    return Interpolate(m_Mean, meanPower);
  }

private:
  static constexpr int    StepsPerDecibel = 4;
  static constexpr int    Steps = 160 * StepsPerDecibel;
  static constexpr double LowestLevel = -90;

  static double
  LevelAt(int step)
  {
    return LowestLevel + static_cast<double>(step) / StepsPerDecibel;
  }

  static double
  Interpolate(const std::vector<double> & table, double power)
  {
    const double place =
      std::clamp((10 * std::log10(power + 1e-30) - LowestLevel) * StepsPerDecibel, 0.0, Steps - 1e-6);
    const auto step = static_cast<std::size_t>(place);
    return table[step] + (place - static_cast<double>(step)) * (table[step + 1] - table[step]);
  }

  double
  Compute(double level) const
  {
    if (m_Scanner.envelope)
    {
      return 1000 * std::pow(10, level / 20);
    }
    const double grey =
      std::pow(std::clamp(1 + (level - m_Scanner.white) / m_Scanner.dynamicRange, 0.0, 1.0), m_Scanner.gamma);
    return 255 * (grey + m_Scanner.greyBend * (grey * grey * (3 - 2 * grey) - grey));
  }

  const Scanner &     m_Scanner;
  std::vector<double> m_Shown;
  std::vector<double> m_Mean;
};

float
Bilinear(const Plane & plane, const Point & point)
{
  const auto left = static_cast<Coordinate>(point.x);
  const auto top = static_cast<Coordinate>(point.y);
  const auto inRow = [&](Coordinate y) {
    const float first = *plane.At(left, y, 0);
    return first + (point.x - static_cast<double>(left)) *
                     (*plane.At(std::min(left + 1, plane.box.upper[0] - 1), y, 0) - first);
  };
  return static_cast<float>(inRow(top) + (point.y - static_cast<double>(top)) *
                                           (inRow(std::min(top + 1, plane.box.upper[1] - 1)) - inRow(top)));
}
} // namespace

Scan
Simulate(const Scene & scene, const Scanner & scanner, Random & random)
{
  const Geometry geometry(scanner);
  const Display  display(scanner);
  const Box &    beams = geometry.Beams();
  const Box      padded = beams.Grown(
    { std::lround(4 * WidthFactor(scanner.sideLobes) * scanner.beamWidth * (1 + std::abs(scanner.beamSpread))) + 1,
           std::lround(4 * scanner.pulseLength) + 1,
           0 });
  Workspace    workspace;
  const Plane  power = workspace.NewPlane(padded);
  const double floorPower = std::pow(10, scanner.noiseFloor / 10);
  for (const Index at : Positions(padded))
  {
    const Point pixel = geometry.ToPicture({ static_cast<double>(at[0]), static_cast<double>(at[1]) });
    *power.At(at) = static_cast<float>(std::pow(10, scene(pixel.x, pixel.y) / 10) + floorPower);
  }
  const Plane truth = workspace.NewPlane(beams);
  BlurByBeam(power, scanner, true, truth, workspace);

  const Plane speckled = workspace.NewPlane(beams);
  const Plane echoPower = workspace.NewPlane(beams);
  Fill(speckled, 0);
  double fading = 0;
  for (int look = 0; look < scanner.looks; ++look)
  {
    Insonify(power, scanner, random, echoPower, workspace);
    for (const Index at : Positions(beams))
    {
      *speckled.At(at) += static_cast<float>(
        (scanner.compoundsPower ? *echoPower.At(at) : display.Shown(*echoPower.At(at))) / scanner.looks);
      fading += scanner.scattererDensity < 1 ? std::log(*echoPower.At(at) / *truth.At(at) + 1e-9) + EulersConstant : 0;
    }
  }
  // Sparse scatterers leave more dark gaps, which lower the mean of the logarithm below that of full speckle.
  const double dimming = scanner.envelope || scanner.compoundsPower
                           ? 1
                           : std::exp(fading / static_cast<double>(beams.Count() * scanner.looks));
  for (const Index at : Positions(beams))
  {
    *truth.At(at) = static_cast<float>(display.MeanShown(dimming * *truth.At(at)));
    *speckled.At(at) = static_cast<float>(scanner.compoundsPower ? display.Shown(*speckled.At(at)) : *speckled.At(at));
  }

  const GreyImage black = GreyImage::OfSize(scanner.width, scanner.height);
  Scan            scan{ black, black, PixelBuffer(black.Bounds()) };
  for (const auto [x, y, z] : Positions(scan.truth.Bounds()))
  {
    const Point beam = geometry.ToBeam({ static_cast<double>(x), static_cast<double>(y) });
    if (beam.x >= 0 && beam.y >= 0 && beam.x <= static_cast<double>(beams.Size(0) - 1) &&
        beam.y <= static_cast<double>(beams.Size(1) - 1))
    {
      scan.speckled.At(x, y) = Bilinear(speckled, beam);
      scan.truth.At(x, y) = Bilinear(truth, beam);
      scan.inside.At(x, y) = 1;
    }
  }
  return scan;
}

Scene
PhantomScene(Coordinate width, Coordinate height, double phase)
{
  const double beat = std::sin(2 * Pi * phase);
  return
    [beat, middle = static_cast<double>(width) / 2, unit = static_cast<double>(height)](double column, double row) {
      // In picture heights, from the middle of the top edge.
      const double x = (column - middle) / unit;
      const double y = row / unit - 0.006 * beat;
      const auto   distance = [&](double centreX, double centreY, double stretch = 1) {
        return std::sqrt(std::pow((x - centreX) / stretch, 2) + std::pow(y - centreY, 2));
      };
      const double depth = y + 0.012 * std::sin(9 * x) + 0.25 * x * x;
      double       level = depth < 0.2 ? 3 : (depth < 0.3 ? -6 : -3 * (depth - 0.3));
      for (const double fascia : { 0.2, 0.3, 0.9 })
      {
        level += std::abs(depth - fascia) < 0.005 ? 11 : 0;
      }
      const double fromVessel = distance(-0.14, 0.48, 1.4) - 0.07 - 0.006 * beat;
      if (fromVessel < 0.008)
      {
        return fromVessel < 0 ? -40.0 : 10.0;
      }
      if (distance(0.1, 0.42) < 0.03 || distance(0.19, 0.45) < 0.018)
      {
        return -40.0;
      }
      for (int wire = 0; wire < 4; ++wire)
      {
        if (distance(0.02, 0.58 + 0.07 * wire) < 0.004)
        {
          return 24.0;
        }
      }
      return level + (distance(0.22, 0.66) < 0.085 ? 7 : 0) + (distance(-0.2, 0.73, 1.2) < 0.07 ? -7 : 0);
    };
}
} // namespace despeckle
