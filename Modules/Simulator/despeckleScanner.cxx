#include "despeckleScanner.h"

#include "despeckleGreyMap.h"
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
    , m_Zoom{ scanner.zoom * scanner.lineSpacing, scanner.zoom }
  {
    const auto samplesOver = [&](double across, double down, double zoom) {
      return static_cast<Coordinate>(std::ceil(2 * (m_Middle * std::abs(across) + m_Centre * std::abs(down)) / zoom)) +
             1;
    };
    m_Beams = Box::OfSize(samplesOver(m_Cosine, m_Sine, m_Zoom.x), samplesOver(m_Sine, m_Cosine, m_Zoom.y));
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
    m_Beams.upper[2] = scanner.slices;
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
      const double across = (beam.x - MiddleOfBeams(0)) * m_Zoom.x;
      const double along = (beam.y - MiddleOfBeams(1)) * m_Zoom.y;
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
      return { MiddleOfBeams(0) + (m_Cosine * across - m_Sine * below) / m_Zoom.x,
               MiddleOfBeams(1) + (m_Sine * across + m_Cosine * below) / m_Zoom.y };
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
  Point  m_Zoom;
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

/** From -0.5 at the top to 0.5 at the bottom. */
double
DepthOf(const Index & at, const Box & beams)
{
  return static_cast<double>(at[1]) / static_cast<double>(beams.Size(1)) - 0.5;
}

bool
IsVolume(const Scanner & scanner)
{
  return scanner.slices > 1 && !scanner.motion;
}

/** Where a sample's tissue lies in the scene. */
Point
InScene(const Index & at, const Scanner & scanner, const Geometry & geometry)
{
  const Point pixel = geometry.ToPicture({ static_cast<double>(at[0]), static_cast<double>(at[1]) });
  const auto [x, y] = scanner.motion ? scanner.motion->origin(pixel.x, pixel.y, static_cast<double>(at[2]))
                                     : std::array{ pixel.x, pixel.y };
  return { x, y };
}

/** What the beam reads around the grid of beams. */
Index
ReachOf(const Scanner & scanner)
{
  const double widest = scanner.beamWidth * (1 + std::abs(scanner.beamSpread) + scanner.defocus);
  const double longest = scanner.pulseLength * (1 + scanner.pulseSpread);
  return { std::lround(4 * WidthFactor(scanner.sideLobes) * widest) + 1,
           std::lround(4 * WidthFactor(scanner.ringing) * longest) + 1,
           IsVolume(scanner) ? std::lround(4 * scanner.sliceWidth) + 1 : 0 };
}

void
BlurByBeam(Plane source, const Scanner & scanner, bool squared, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope sliceScope(workspace);
  if (IsVolume(scanner))
  {
    const Plane slices = workspace.NewPlane(source.box.WithAxisOf(result.box, 2));
    FilterAxis(source, BeamProfile(scanner.sliceWidth, 0, squared), 2, slices, workspace);
    source = slices;
  }
  for (const Index row : Rows(result.box))
  {
    const Workspace::Scope scope(workspace);
    const double           depth = DepthOf(row, result.box);
    const double           length = scanner.pulseLength * (1 + scanner.pulseSpread * depth);
    const double width = scanner.beamWidth * (1 + scanner.beamSpread * depth + 4 * scanner.defocus * depth * depth);
    const Plane  alongBeam = workspace.NewPlane(BoxAt(row).WithAxisOf(source.box, 0));
    FilterAxis(source, BeamProfile(length, scanner.ringing, squared), 1, alongBeam, workspace);
    FilterAxis(alongBeam,
               BeamProfile(width, scanner.sideLobes, squared),
               0,
               result.Part(BoxAt(row).WithAxisOf(result.box, 0)),
               workspace);
  }
}

double
PowerOf(double level)
{
  return std::pow(10, level / 10);
}

double
ReceiverPower(const Scanner & scanner, const Index & at, const Box & beams)
{
  return scanner.receiverNoise ? PowerOf(*scanner.receiverNoise + scanner.receiverGain * (DepthOf(at, beams) - 0.5))
                               : 0;
}

/** To the real or the imaginary part of the echoes. The receiver passes a wider band than the tissue returns. */
void
AddReceiverNoise(const Scanner & scanner, Random & random, const Plane & part, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Taps             band = BeamProfile(0.7 * scanner.pulseLength, 0, false);
  const Plane            white = workspace.NewPlane(part.box.Grown({ 0, band.Last(), 0 }));
  for (const Index at : Positions(white.box))
  {
    *white.At(at) = static_cast<float>(random.Normal());
  }
  const Plane noise = workspace.NewPlane(part.box);
  FilterAxis(white, band, 1, noise, workspace);
  for (const Index row : Rows(part.box))
  {
    const auto deviation = static_cast<float>(std::sqrt(ReceiverPower(scanner, row, part.box) / 2));
    WeightedSum(
      { { &part, {}, 1 }, { &noise, {}, deviation } }, part.Part(BoxAt(row).WithAxisOf(part.box, 0)), workspace);
  }
}

/** Turns scatterers that are new in each frame into ones that last, and move with their tissue. */
void
CarryAlong(const Plane &   power,
           const Scanner & scanner,
           const Motion &  motion,
           const Plane &   scatterers,
           Workspace &     workspace)
{
  const Workspace::Scope scope(workspace);
  const Geometry         geometry(scanner);
  const Box &            box = scatterers.box;
  const Plane            lasting = workspace.NewPlane(box);
  for (const auto [x, y, z] : Positions(box))
  {
    const double fresh = *scatterers.At(x, y, z) / std::sqrt(*power.At(x, y, z));
    *lasting.At(x, y, z) = static_cast<float>(z == 0 ? fresh
                                                     : std::sqrt(motion.persistence) * *lasting.At(x, y, z - 1) +
                                                         std::sqrt(1 - motion.persistence) * fresh);
  }
  for (const Index at : Positions(box))
  {
    const Point from = geometry.ToBeam(InScene(at, scanner, geometry));
    const auto  nearest = [&](double place, unsigned axis) {
      return box.lower[axis] + Mirror(std::lround(place) - box.lower[axis], box.Size(axis));
    };
    *scatterers.At(at) = *lasting.At(nearest(from.x, 0), nearest(from.y, 1), at[2]) * std::sqrt(*power.At(at));
  }
}

/** One realisation of the echoes' power. */
void
Insonify(const Plane &   power,
         const Plane &   steady,
         const Scanner & scanner,
         Random &        random,
         const Plane &   result,
         Workspace &     workspace)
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
  if (scanner.motion)
  {
    CarryAlong(power, scanner, *scanner.motion, scatterers[0], workspace);
    CarryAlong(power, scanner, *scanner.motion, scatterers[1], workspace);
  }
  const Plane imaginary = workspace.NewPlane(result.box);
  BlurByBeam(scatterers[0], scanner, false, result, workspace);
  BlurByBeam(scatterers[1], scanner, false, imaginary, workspace);
  if (scanner.receiverNoise)
  {
    AddReceiverNoise(scanner, random, result, workspace);
    AddReceiverNoise(scanner, random, imaginary, workspace);
  }
  for (const Index at : Positions(result.box))
  {
    const float real = *result.At(at) + std::sqrt(*steady.At(at));
    *result.At(at) = real * real + *imaginary.At(at) * *imaginary.At(at);
  }
}

float
Bilinear(const Plane & plane, const Point & point, Coordinate z)
{
  const auto left = static_cast<Coordinate>(point.x);
  const auto top = static_cast<Coordinate>(point.y);
  const auto inRow = [&](Coordinate y) {
    const float first = *plane.At(left, y, z);
    return first + (point.x - static_cast<double>(left)) *
                     (*plane.At(std::min(left + 1, plane.box.upper[0] - 1), y, z) - first);
  };
  return static_cast<float>(inRow(top) + (point.y - static_cast<double>(top)) *
                                           (inRow(std::min(top + 1, plane.box.upper[1] - 1)) - inRow(top)));
}
} // namespace

Scan
Simulate(const Scene & scene, const Scanner & scanner, Random & random, const Scene & reflections)
{
  const auto bodyOf = [](const Scene & flat) -> Body {
    return [&flat](double x, double y, double) { return flat(x, y); };
  };
  return SimulateVolume(bodyOf(scene), scanner, random, reflections ? bodyOf(reflections) : nullptr);
}

Scan
SimulateVolume(const Body & body, const Scanner & scanner, Random & random, const Body & reflections)
{
  const Geometry geometry(scanner);
  const GreyMap  display(scanner);
  const Box &    beams = geometry.Beams();
  const auto     powerAt = [&](const Body & levels, const Index & at) {
    const Point pixel = InScene(at, scanner, geometry);
    return PowerOf(levels(pixel.x, pixel.y, static_cast<double>(at[2])));
  };
  Workspace    workspace;
  const Plane  power = workspace.NewPlane(beams.Grown(ReachOf(scanner)));
  const double floorPower = PowerOf(scanner.noiseFloor);
  for (const Index at : Positions(power.box))
  {
    *power.At(at) = static_cast<float>(powerAt(body, at) + floorPower);
  }
  const Plane truth = workspace.NewPlane(beams);
  const Plane steady = workspace.NewPlane(beams);
  BlurByBeam(power, scanner, true, truth, workspace);
  for (const Index at : Positions(beams))
  {
    *truth.At(at) += static_cast<float>(ReceiverPower(scanner, at, beams));
    *steady.At(at) = reflections ? static_cast<float>(powerAt(reflections, at)) : 0;
  }

  const Plane speckled = workspace.NewPlane(beams);
  const Plane echoPower = workspace.NewPlane(beams);
  Fill(speckled, 0);
  double fading = 0;
  for (int look = 0; look < scanner.looks; ++look)
  {
    Insonify(power, steady, scanner, random, echoPower, workspace);
    for (const Index at : Positions(beams))
    {
      *speckled.At(at) += static_cast<float>(
        (scanner.compoundsPower ? *echoPower.At(at) : display.Shown(*echoPower.At(at))) / scanner.looks);
      fading += scanner.scattererDensity < 1
                  ? std::log(*echoPower.At(at) / (*truth.At(at) + *steady.At(at)) + 1e-9) + EulersConstant
                  : 0;
    }
  }
  // Sparse scatterers leave more dark gaps, which lower the mean of the logarithm below that of full speckle.
  const double dimming = scanner.envelope || scanner.compoundsPower
                           ? 1
                           : std::exp(fading / static_cast<double>(beams.Count() * scanner.looks));
  for (const Index at : Positions(beams))
  {
    *truth.At(at) = static_cast<float>(display.MeanShown(dimming * *truth.At(at), *steady.At(at)));
    *speckled.At(at) = static_cast<float>(scanner.compoundsPower ? display.Shown(*speckled.At(at)) : *speckled.At(at));
  }

  const GreyImage black = GreyImage::OfSize(scanner.width, scanner.height, scanner.slices);
  Scan            scan{ black, black, PixelBuffer(black.Bounds()) };
  for (const auto [x, y, z] : Positions(scan.truth.Bounds()))
  {
    const Point beam = geometry.ToBeam({ static_cast<double>(x), static_cast<double>(y) });
    if (beam.x >= 0 && beam.y >= 0 && beam.x <= static_cast<double>(beams.Size(0) - 1) &&
        beam.y <= static_cast<double>(beams.Size(1) - 1))
    {
      scan.speckled.At({ x, y, z }) = Bilinear(speckled, beam, z);
      scan.truth.At({ x, y, z }) = Bilinear(truth, beam, z);
      *scan.inside.Span().At({ x, y, z }) = 1;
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
