#include "despeckleScanner.h"

#include "despeckleLinear.h"

#include <numeric>

namespace despeckle
{
namespace
{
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
    , m_Beams(Box::OfSize(scanner.width, scanner.height))
  {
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
      return beam;
    const double angle = beam.x / m_LinesPerRadian - m_HalfAngle;
    return { m_Middle + (m_ProbeRadius + beam.y) * std::sin(angle),
             m_ApexY + (m_ProbeRadius + beam.y) * std::cos(angle) };
  }

  Point
  ToBeam(const Point & pixel) const
  {
    if (m_HalfAngle <= 0)
      return pixel;
    const double across = pixel.x - m_Middle;
    const double down = pixel.y - m_ApexY;
    return { (std::atan2(across, down) + m_HalfAngle) * m_LinesPerRadian, std::hypot(across, down) - m_ProbeRadius };
  }

private:
  double m_HalfAngle;
  double m_Middle;
  Box    m_Beams;
  double m_ProbeRadius{};
  double m_ApexY{};
  double m_LinesPerRadian{};
};

/** A Gaussian that keeps the power of white noise; or its square, which blurs that power. */
Taps
BeamProfile(double deviation, bool squared)
{
  Taps        taps = Taps::Gaussian(deviation);
  const float energy = std::inner_product(taps.weights.begin(), taps.weights.end(), taps.weights.begin(), 0.0F);
  for (float & weight : taps.weights)
    weight = squared ? weight * weight / energy : weight / std::sqrt(energy);
  return taps;
}

void
BlurByBeam(const Plane & source, const Scanner & scanner, bool squared, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Plane            alongBeam = workspace.NewPlane(result.box.WithAxisOf(source.box, 0));
  FilterAxis(source, BeamProfile(scanner.pulseLength, squared), 1, alongBeam, workspace);
  for (const Index row : Rows(result.box))
  {
    const double depth = static_cast<double>(row[1]) / static_cast<double>(result.box.Size(1));
    const Taps   profile = BeamProfile(scanner.beamWidth * (1 + scanner.beamSpread * (depth - 0.5)), squared);
    FilterAxis(alongBeam, profile, 0, result.Part(BoxAt(row).WithAxisOf(result.box, 0)), workspace);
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
      m_Shown.push_back(Compute(LevelAt(step)));
    // The power of fully developed speckle is exponentially distributed. These are its odds by level.
    std::vector<std::pair<int, double>> odds;
    for (int offset = -60 * StepsPerDecibel; offset <= 14 * StepsPerDecibel; ++offset)
    {
      const auto beyond = [&](double half) { return std::exp(-std::pow(10, (offset + half) / StepsPerDecibel / 10)); };
      odds.emplace_back(offset, beyond(-0.5) - beyond(0.5));
    }
    for (int step = 0; step <= Steps; ++step)
    {
      double mean = 0;
      for (const auto & [offset, chance] : odds)
        mean += chance * m_Shown[std::clamp(step + offset, 0, Steps)];
      m_Mean.push_back(mean);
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
      return 1000 * std::pow(10, level / 20);
    return 255 *
           std::pow(std::clamp(1 + (level - m_Scanner.white) / m_Scanner.dynamicRange, 0.0, 1.0), m_Scanner.gamma);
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
  const Box      padded = beams.Grown({ std::lround(4 * scanner.beamWidth * (1 + std::abs(scanner.beamSpread))) + 1,
                                        std::lround(4 * scanner.pulseLength) + 1,
                                        0 });
  Workspace      workspace;
  const Plane    power = workspace.NewPlane(padded);
  const double   floorPower = std::pow(10, scanner.noiseFloor / 10);
  for (const Index at : Positions(padded))
  {
    const Point pixel = geometry.ToPicture({ static_cast<double>(at[0]), static_cast<double>(at[1]) });
    *power.At(at) = static_cast<float>(std::pow(10, scene(pixel.x, pixel.y) / 10) + floorPower);
  }
  const Plane truth = workspace.NewPlane(beams);
  BlurByBeam(power, scanner, true, truth, workspace);
  for (const Index at : Positions(beams))
    *truth.At(at) = static_cast<float>(display.MeanShown(*truth.At(at)));

  const Plane                speckled = workspace.NewPlane(beams);
  const Plane                scatterers = workspace.NewPlane(padded);
  const std::array<Plane, 2> echoes{ workspace.NewPlane(beams), workspace.NewPlane(beams) };
  Fill(speckled, 0);
  for (int look = 0; look < scanner.looks; ++look)
  {
    for (const Plane & echo : echoes)
    {
      for (const Index at : Positions(padded))
        *scatterers.At(at) = static_cast<float>(std::sqrt(*power.At(at) / 2) * random.Normal());
      BlurByBeam(scatterers, scanner, false, echo, workspace);
    }
    for (const Index at : Positions(beams))
      *speckled.At(at) += static_cast<float>(
        display.Shown(std::pow(*echoes[0].At(at), 2) + std::pow(*echoes[1].At(at), 2)) / scanner.looks);
  }

  Scan scan{ { scanner.width, scanner.height }, { scanner.width, scanner.height }, { scanner.width, scanner.height } };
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
        level += std::abs(depth - fascia) < 0.005 ? 11 : 0;
      const double fromVessel = distance(-0.14, 0.48, 1.4) - 0.07 - 0.006 * beat;
      if (fromVessel < 0.008)
        return fromVessel < 0 ? -40.0 : 10.0;
      if (distance(0.1, 0.42) < 0.03 || distance(0.19, 0.45) < 0.018)
        return -40.0;
      for (int wire = 0; wire < 4; ++wire)
        if (distance(0.02, 0.58 + 0.07 * wire) < 0.004)
          return 24.0;
      return level + (distance(0.22, 0.66) < 0.085 ? 7 : 0) + (distance(-0.2, 0.73, 1.2) < 0.07 ? -7 : 0);
    };
}
} // namespace despeckle
