#include "despeckleSurvey.h"

#include "despeckleBandNoise.h"
#include "despeckleByteLevels.h"
#include "despeckleEstimator.h"
#include "despeckleTileLoader.h"

#include <stdexcept>
#include <utility>

namespace despeckle
{
namespace
{
Index
VisitedSize(unsigned dimensions)
{
  return dimensions == 2 ? Index{ 768, 128, 1 } : Index{ 128, 64, 64 };
}

/** Of the values that are not NaN. */
struct Extremes
{
  float      lowest{ std::numeric_limits<float>::max() };
  float      highest{ std::numeric_limits<float>::lowest() };
  Coordinate count{};

  void
  Add(const Plane & plane, Workspace & workspace)
  {
    // Column by column, which the compiler makes into vectors.
    const Workspace::Scope scope(workspace);
    const Coordinate       width = plane.box.Size(0);
    auto *                 lows = workspace.NewArray<float>(width);
    auto *                 highs = workspace.NewArray<float>(width);
    std::fill_n(lows, width, lowest);
    std::fill_n(highs, width, highest);
    for (const Index row : Rows(plane.box))
    {
      const float * values = plane.At(row);
      int           found = 0;
      for (Coordinate x = 0; x < width; ++x)
      {
        // NaN loses both comparisons.
        const float value = values[x];
        lows[x] = value < lows[x] ? value : lows[x];
        highs[x] = value > highs[x] ? value : highs[x];
        found += std::isnan(value) ? 0 : 1;
      }
      count += found;
    }
    lowest = *std::min_element(lows, lows + width);
    highest = *std::max_element(highs, highs + width);
  }

  void
  Add(const Extremes & other)
  {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    count += other.count;
  }
};

SpeckleModel
ModelOfLogarithms(const SpeckleModel & model, float offset)
{
  if (!model.HasSpeckle())
  {
    return model;
  }
  SpeckleModel::Values values = model.GetValues();
  const auto           shifted = [=](float level) { return std::max(level, 0.0F) + offset; };
  // The logarithm stretches the dark nulls, by up to the 1.28 of exponential speckle.
  const double contrast = model.GetDeviation(values.typicalLevel) / shifted(values.typicalLevel);
  const double stretch = std::min(1 + 0.8 * contrast * contrast, 1.28);
  const float  typical = shifted(values.typicalLevel);
  GreyCurve    curve;
  for (const auto & [level, relativeDeviation] : values.greyCurve)
  {
    if (curve.empty() || std::log(shifted(level)) > curve.back().level)
    {
      curve.push_back(
        { std::log(shifted(level)), std::clamp(relativeDeviation * typical / shifted(level), 1e-6F, 1e6F) });
    }
  }
  for (float & deviation : values.deviations)
  {
    deviation = static_cast<float>(std::clamp(deviation * stretch / typical, 1e-15, 1e15));
  }
  values.greyCurve = curve;
  values.typicalLevel = std::log(typical);
  values.linear = false;
  values.range.reset();
  return SpeckleModel(std::move(values));
}
} // namespace

Survey::Survey(Subject subject)
  : m_Subject(std::move(subject))
{
  const auto & model = m_Subject.model;
  if (model && model->HasSpeckle() && model->GetDimension() != Dimensions())
  {
    throw std::invalid_argument("the speckle model is for " + std::to_string(model->GetDimension()) +
                                " dimensions, but the image is filtered in " + std::to_string(Dimensions()));
  }
}

Survey::Spacing
Survey::Steps() const
{
  const Spacing & spacing = m_Subject.spacing;
  const double    finest = std::min({ spacing[0], spacing[1], spacing[2] });
  const bool      isKnown = Dimensions() == 3 && finest > 0 && std::isfinite(spacing[0] + spacing[1] + spacing[2]);
  return isKnown ? Spacing{ spacing[0] / finest, spacing[1] / finest, spacing[2] / finest } : Spacing{ 1, 1, 1 };
}

std::vector<Box>
Survey::Tiles(const Index & size, Coverage coverage) const
{
  constexpr double samplePixels = 4e6;
  const Box        grid = Image().Cells(size);
  const bool       sampled = coverage == Coverage::Sample;
  const Coordinate layers = sampled && Dimensions() == 2 ? std::min(grid.Size(2), SampleFrames) : grid.Size(2);
  const double     share = samplePixels * static_cast<double>(grid.Size(2)) / static_cast<double>(Image().Count()) /
                       static_cast<double>(layers);
  std::vector<Box> tiles;
  double           draw = 0;
  for (const auto [x, y, layer] : Positions(Box::OfSize(grid.Size(0), grid.Size(1), layers)))
  {
    if (!sampled || draw < share)
    {
      tiles.push_back(BoxAt({ x, y, SampleFrame(layer, layers, grid.Size(2)) }).Pixels(size).Intersection(Image()));
    }
    // Steps of the golden ratio spread the choice evenly over a grid of any width.
    draw = std::fmod(draw + 0.6180339887498949, 1.0);
  }
  return tiles;
}

struct Survey::Measuring
{
  CellCollector          collector;
  std::vector<Box>       tiles;
  std::size_t            done{};
  Extremes               extremes{};
  Workspace              loaded{};
  std::vector<Workspace> workspaces{};
};

void
Survey::MeasurePart(Coordinate parts)
{
  if (!m_Measuring)
  {
    const Index size = Dimensions() == 2 ? Index{ 384, 192, 1 } : Index{ 96, 48, 32 };
    m_Measuring = std::make_shared<Measuring>(Measuring{ { Image(), Dimensions() }, Tiles(size, Coverage::Sample) });
  }
  Measuring &       state = *m_Measuring;
  const Workers &   workers = m_Subject.workers;
  const auto        share = static_cast<std::size_t>(CeilDivide(static_cast<Coordinate>(state.tiles.size()), parts));
  const std::size_t end = std::min(state.done + share, state.tiles.size());
  state.workspaces.resize(workers.count);
  const auto load = [&](const Box & tile, Workspace & workspace) {
    const Plane pixels = workspace.NewPlane(tile.Grown(state.collector.Halo()));
    LoadWithGaps(m_Subject.fetch(pixels.box.Intersection(Image())), Image(), pixels);
    return pixels;
  };
  // A host's pipeline must run on this thread, so a few tiles for each worker are fetched before they are measured.
  const std::size_t batch = workers.count > 1 ? 4 * workers.count : 1;
  while (state.done < end)
  {
    const Workspace::Scope batchScope(state.loaded);
    const Box *            tiles = &state.tiles[state.done];
    std::vector<Plane>     pixels(std::min(batch, end - state.done));
    for (std::size_t k = 0; k < pixels.size() && !m_Subject.isInMemory; ++k)
    {
      pixels[k] = load(tiles[k], state.loaded);
    }
    std::vector<std::vector<Cell>> cells(pixels.size());
    std::vector<Extremes>          extremes(pixels.size());
    workers.ForEach(pixels.size(), [&](std::size_t k, std::size_t worker) {
      Workspace &            workspace = state.workspaces[worker];
      const Workspace::Scope scope(workspace);
      const Plane            loaded = pixels[k] ? pixels[k] : load(tiles[k], workspace);
      extremes[k].Add(loaded.Part(tiles[k]), workspace);
      cells[k] = state.collector.Measure(loaded, tiles[k], workspace);
    });
    for (std::size_t k = 0; k < pixels.size(); ++k)
    {
      state.extremes.Add(extremes[k]);
      state.collector.Add(std::move(cells[k]));
    }
    state.done += pixels.size();
  }
}

const SpeckleModel &
Survey::Model()
{
  if (!m_Subject.model)
  {
    MeasurePart(1);
    const std::shared_ptr<Measuring> done = std::move(m_Measuring);
    m_Subject.model =
      EstimateSpeckle(done->collector, { done->extremes.lowest, done->extremes.highest }, m_Subject.workers);
  }
  return *m_Subject.model;
}

void
Survey::RequireWithinReach(const Index & halo) const
{
  // No method's own choices reach further.
  constexpr double alwaysAllowed = 128;
  if (static_cast<double>(halo[2]) > std::max(alwaysAllowed, std::cbrt(static_cast<double>(Image().Count()))))
  {
    throw std::invalid_argument("these settings reach " + std::to_string(halo[2]) +
                                " voxels, too far for a volume of " + SizeText(Image().upper) +
                                "; take fewer levels or a shorter wavelet");
  }
}

void
Survey::VisitTiles(const Index & halo, Coverage coverage, const Visitor & visit)
{
  RequireWithinReach(halo);
  Workspace workspace;
  for (const Box & box : Tiles(VisitedSize(Dimensions()), coverage))
  {
    const Workspace::Scope scope(workspace);
    const Masked           input =
      m_Subject.fetch(box.Grown(TileLoader::InputMargin(halo, m_Subject.mayHaveGaps)).Intersection(Image()));
    Tile tile{ TileLoader(input, Image(), box, halo, workspace).Load(box, workspace), workspace.NewPlane(box) };
    LoadWithGaps(input, Image(), tile.tissue);
    if (m_LogOffset)
    {
      Logarithm(tile.pixels, *m_LogOffset, tile.pixels);
      // Adding 0 times the tissue keeps its NaNs.
      WeightedSum({ { &tile.pixels, {}, 1 }, { &tile.tissue, {}, 0 } }, tile.tissue, workspace);
    }
    visit(tile, workspace);
  }
}

const Survey::Range &
Survey::TissueRange()
{
  if (!m_Range)
  {
    Extremes   extremes;
    Coordinate visited = 0;
    Workspace  workspace;
    for (const Box & box : Tiles(VisitedSize(Dimensions()), AsPublished() ? Coverage::All : Coverage::Sample))
    {
      const Workspace::Scope scope(workspace);
      const Plane            tissue = workspace.NewPlane(box);
      LoadWithGaps(m_Subject.fetch(box), Image(), tissue);
      extremes.Add(tissue, workspace);
      visited += box.Count();
    }
    const auto [lowest, highest, count] = extremes;
    const auto perImage =
      static_cast<double>(Image().Count()) / static_cast<double>(Dimensions() == 2 ? Image().Size(2) : 1);
    m_Range = count > 0 ? Range{ lowest, highest, perImage * static_cast<double>(count) / static_cast<double>(visited) }
                        : Range{};
  }
  return *m_Range;
}

Survey
Survey::InScale(double scale)
{
  Subject subject = m_Subject;
  subject.model = Rescaled(Model(), scale);
  subject.fetch = [scale, fetch = m_Subject.fetch](const Box & box) {
    Masked input = fetch(box);
    input.scale = scale;
    return input;
  };
  return Survey(std::move(subject));
}

Survey
Survey::InLogarithms(float offset)
{
  Subject subject = m_Subject;
  subject.model = AsPublished() ? SpeckleModel() : ModelOfLogarithms(Model(), offset);
  Survey     survey(std::move(subject));
  const auto logarithm = [=](double level) { return std::log(std::max(level, 0.0) + offset); };
  survey.m_Range = Range{ logarithm(TissueRange().lowest), logarithm(TissueRange().highest), TissueRange().count };
  survey.m_LogOffset = offset;
  return survey;
}
} // namespace despeckle
