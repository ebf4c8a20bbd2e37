#include "despeckleLearned.h"

#include "despeckleBlocks.h"
#include "despeckleFaintDetail.h"
#include "despeckleGraph.h"
#include "despeckleLearnedFeatures.h"
#include "despeckleLearnedVolume.h"
#include "despeckleLogDomain.h"
#include "despeckleRamp.h"
#include "despeckleRangeBound.h"
#include "despeckleUpsampling.h"

#include <cstring>
#include <mutex>

namespace despeckle
{
namespace
{
/** In squares. A picture is filled up to whole cells, as every crop in training was. A deeper network has larger ones.
 */
constexpr Index SmallestCell{ 8, 8, 1 };

void
ApplyOutputs(const ByteMap &                 outputs,
             const LearnedFeatures::Planes & planes,
             const NetworkUnits &            units,
             const Plane &                   samples,
             Workspace &                     workspace)
{
  const Workspace::Scope scope(workspace);
  const Coordinate       width = samples.box.Size(0);
  const float            perLevel = 1 / units.Deviation();
  // A row of each of the three outputs, from which the compiler makes the levels in vectors.
  auto * rows = workspace.NewArray<std::uint8_t>(3 * width);
  for (const auto [left, y, z] : Rows(samples.box))
  {
    const float *        own = planes.samples.At(left, y, z);
    const float *        mean = planes.mean.At(left, y, z);
    const std::uint8_t * row = outputs.At({ outputs.box.lower[0], FloorDivide(y, 2), z }) + 2 * (y & 1);
    float *              levels = samples.At(left, y, z);
    for (Coordinate x = 0, step = outputs.channels; x < width; x += 2, row += step)
    {
      for (Coordinate output = 0; output < 3; ++output)
      {
        std::memcpy(rows + output * width + x, row + 4 * output, 2);
      }
    }
    for (Coordinate x = 0; x < width; ++x)
    {
      levels[x] = units.LevelOf(rows + x, width, mean[x], (own[x] - mean[x]) * perLevel);
    }
  }
}

class Learned final : public TeamAlgorithm
{
public:
  explicit Learned(Survey & survey)
    : m_Weights(survey.GetWeights())
    , m_Network(m_Weights[Weights::Network::Picture])
    , m_Cell(std::max(SmallestCell, m_Network.CoarsestCell()))
    , m_Features(survey.Model(),
                 LearnedFeatures::BlockForUse(survey.Model()),
                 survey.Image().upper,
                 survey.NoiseScale() * ShortfallOf(survey.Model()))
    , m_Picture(SquaresFor(survey.Image()).Cells(m_Cell).Pixels(m_Cell))
  {
    // How far the network reaches depends on a pixel's place in its coarsest cell.
    const Index & block = m_Features.Block();
    for (Coordinate place = 0; place < Square[0] * m_Cell[0] * std::max(block[0], block[1]); ++place)
    {
      const Box squares = m_Network.Reads(OutputsFor(BoxAt({ place, place, 0 })));
      const Box read = squares.Pixels(Square).Grown(AlongAxes(LearnedFeatures::Margin, 2)).Pixels(block);
      for (unsigned axis = 0; axis < 2; ++axis)
      {
        m_Halo[axis] = std::max({ m_Halo[axis], place - read.lower[axis], read.upper[axis] - 1 - place });
      }
    }
  }

  Index
  Halo() const override
  {
    return m_Halo;
  }

  /** The arithmetic outweighs the cache, so a tile is large and its halo a small part of it. */
  Index
  LargestTile() const override
  {
    return { 1024 * m_Features.Block()[0], 768 * m_Features.Block()[1], 1 };
  }

  void
  FilterTogether(const Plane & pixels, const Plane & result, const Team & team) const override
  {
    const Box                            picture = m_Picture.WithAxisOf(result.box, 2);
    std::vector<LearnedFeatures::Planes> shares;
    std::mutex                           mutex;
    const auto                           read = [&](const ByteMap & inputs) {
      team.ForEachShare(inputs.box, [&](const Box & share, Workspace & workspace) {
        const LearnedFeatures::Planes planes = m_Features.Compute(pixels, inputs.Part(share), workspace);
        const std::lock_guard         lock(mutex);
        shares.push_back(planes);
      });
    };
    const ByteMap outputs =
      m_Network.Run(picture, read, OutputsFor(result.box).Intersection(picture), team.Own(), team.GetWorkers());
    const Plane guesses = team.Own().NewPlane(outputs.box.Pixels(Square));
    team.ForEach(shares.size(), [&](std::size_t share, Workspace & workspace) {
      if (const Box box = shares[share].mean.box.Intersection(guesses.box); !box.Empty())
      {
        ApplyOutputs(outputs, shares[share], m_Features, guesses.Part(box), workspace);
      }
    });
    team.ForEachShare(result.box, [&](const Box & share, Workspace & workspace) {
      const Index & block = m_Features.Block();
      const Plane   damped = workspace.NewPlane(SquaresFor(share).Pixels(Square));
      const Plane   samples = shares.size() == 1
                                ? shares[0].samples
                                : MeansOfBlocks(pixels, damped.box.Grown(AlongAxes(RangeReach, 2)), block, workspace);
      const Box     around = OutputsFor(share).Intersection(picture).Pixels(Square);
      DampFaintDetail(guesses.Part(around), m_Features.Deviation(), damped, workspace);
      KeepWithinRange(samples, damped, workspace);
      UpsampleKeepingEdges(damped, samples, pixels, block, m_Features.Deviation(), result.Part(share), workspace);
    });
  }

private:
  Box
  SquaresFor(const Box & pixels) const
  {
    return BlocksAround(pixels, m_Features.Block()).Cells(Square);
  }

  Box
  OutputsFor(const Box & pixels) const
  {
    return SquaresFor(pixels).Grown(AlongAxes(DampingReach, 2));
  }

  Weights         m_Weights;
  const Graph &   m_Network;
  Index           m_Cell;
  LearnedFeatures m_Features;
  Box             m_Picture;
  Index           m_Halo{};
};
} // namespace

double
ShortfallOf(const SpeckleModel & model)
{
  const double isCoarse = Ramp(model.GetGrain(0) * model.GetGrain(1), 35, 50);
  return 1 + 0.4 * isCoarse * Ramp(model.GetRawness(), 0.85, 0.95) * Ramp(model.GetHomogeneity(), 1, 0.5);
}

AlgorithmPointer
LearnedOptions::Prepare(Survey & survey)
{
  if (!survey.Model().HasSpeckle())
  {
    return nullptr;
  }
  const auto prepare = [](Survey & domain) -> AlgorithmPointer {
    return SuitsVolumeNetwork(domain) ? PrepareVolumeNetwork(domain) : std::make_unique<Learned>(domain);
  };
  return survey.Model().IsLinear() ? PrepareInLogarithms(survey, prepare) : prepare(survey);
}
} // namespace despeckle
