#include "Example.h"

#include "WriteSeeds.h"
#include "despeckleBlocks.h"
#include "despeckleSurvey.h"
#include "despeckleTileLoader.h"

namespace despeckle::training
{
namespace
{
/** The filter takes an envelope's logarithm, and restores the mean afterwards. */
void
TakeLogarithms(Scan & scan, float offset)
{
  double shortfall = 0;
  double count = 0;
  for (const Index at : Positions(scan.truth.Bounds()))
  {
    scan.speckled.At(at) = std::log(std::max(scan.speckled.At(at), 0.0F) + offset);
    scan.truth.At(at) = std::log(std::max(scan.truth.At(at), 0.0F) + offset);
    shortfall += *scan.inside.Span().At(at) != 0 ? scan.truth.At(at) - scan.speckled.At(at) : 0;
    count += *scan.inside.Span().At(at);
  }
  for (float & level : scan.truth.levels)
  {
    level -= static_cast<float>(shortfall / count);
  }
}

constexpr Coordinate FlatReach = 6;

bool
IsFlat(const Plane & truth, const Index & at, unsigned dimensions, float tolerance)
{
  for (const Coordinate away : { -FlatReach, -FlatReach / 3, FlatReach / 3, FlatReach })
  {
    for (unsigned axis = 0; axis < dimensions; ++axis)
    {
      if (std::abs(*truth.Moved(AlongAxis(away, axis)).At(at) - *truth.At(at)) > tolerance)
      {
        return false;
      }
    }
  }
  return true;
}
} // namespace

std::vector<GreyImage>
ReadAnatomies()
{
  const auto read = [](auto & values) {
    return static_cast<bool>(std::cin.read(reinterpret_cast<char *>(values.data()),
                                           static_cast<std::streamsize>(values.size() * sizeof(float))));
  };
  std::vector<GreyImage> pictures;
  for (std::array<float, 2> size{}; read(size);)
  {
    read(pictures.emplace_back(GreyImage::OfSize(std::lround(size[1]), std::lround(size[0]))).levels);
  }
  return pictures;
}

Example::Example(Scan scan)
  : m_Scan(std::move(scan))
{
  const auto fetch = [&](const Box &) { return Masked{ m_Scan.speckled.Span(), m_Scan.inside.Span() }; };
  Survey     survey({ Bounds(), Bounds().Size(2) > 1 ? 3U : 2U, true, fetch, std::nullopt });
  m_Model = survey.Model();
  if (m_Model.IsLinear())
  {
    const auto offset = static_cast<float>(m_Model.GetTypicalLevel() / 100);
    m_Model = survey.InLogarithms(offset).Model();
    TakeLogarithms(m_Scan, offset);
  }
}

Plane
Example::Load(const Index & block, Coordinate margin, Workspace & workspace)
{
  const Index halo = Box{ {}, AlongAxes(margin, m_Model.GetDimension()) }.Pixels(block).upper;
  const auto  load = [&](const GreyImage & levels) {
    const Masked input{ levels.Span(), m_Scan.inside.Span() };
    return TileLoader(input, Bounds(), Bounds(), halo, workspace).Load(Bounds(), workspace);
  };
  m_Truth = load(m_Scan.truth);
  return load(m_Scan.speckled);
}

void
Example::Write(const NetworkUnits & units,
               const ByteMap &      inputs,
               const Plane &        samples,
               const Plane &        mean,
               Workspace &          workspace) const
{
  constexpr float largest = NetworkUnits::LargestZScore;
  const unsigned  dimensions = m_Model.GetDimension();
  const Plane     truth =
    MeansOfBlocks(m_Truth, mean.box.Grown(AlongAxes(FlatReach, dimensions)), units.Block(), workspace);
  std::vector<float> targets;
  for (const Index place : Positions(inputs.box))
  {
    const Box own = BoxAt(place).Pixels(CellOf(2, dimensions));
    for (const Index at : Positions(own))
    {
      const float zScore = (*samples.At(at) - *mean.At(at)) / units.Deviation();
      targets.push_back((*truth.At(at) - *mean.At(at)) / units.Deviation() -
                        (zScore - std::clamp(zScore, -largest, largest)));
    }
    targets.push_back(*m_Scan.inside.Span().At(own.Pixels(units.Block()).lower));
    targets.push_back(IsFlat(truth, own.lower, dimensions, 0.15F * units.Deviation()) ? 1 : 0);
  }
  training::Write(std::vector<std::int32_t>(inputs.box.upper.rbegin(), inputs.box.upper.rend()));
  training::Write(std::vector<std::uint8_t>(inputs.first, inputs.first + inputs.box.Count() * inputs.channels));
  training::Write(targets);
}
} // namespace despeckle::training
