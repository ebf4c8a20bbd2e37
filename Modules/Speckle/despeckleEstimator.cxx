#include "despeckleEstimator.h"

#include "despeckleBandNoise.h"
#include "despeckleQuantile.h"
#include "despeckleTexture.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr double   HomogeneousShare = 0.25;
constexpr unsigned FineLevels = 3;

/** A cell, with what the estimate has learnt of it. */
struct Sample
{
  const Cell * cell;
  double       fineVariance{};
  /** The squared grey curve at the cell's mean. */
  double greyFactor{ 1 };
  /** Low where the neighbourhood has little coarse structure. */
  double roughness{};
};

using Samples = std::vector<Sample>;

template <typename TGet>
double
QuantileOf(const Samples & samples, double share, const TGet & get)
{
  std::vector<double> values(samples.size());
  std::transform(samples.begin(), samples.end(), values.begin(), get);
  return Quantile(std::move(values), share);
}

double
LevelOf(const Sample & sample)
{
  return sample.cell->mean;
}

double
RoughnessOf(const Sample & sample)
{
  return sample.roughness;
}

double
LevelSquares(const Cell & cell, unsigned level)
{
  return std::accumulate(cell.squares[level - 1].begin(), cell.squares[level - 1].end(), 0.0);
}

/** Whether a volume's band is high-pass along one axis alone. Layers of tissue and the fall with depth fill such a
 * band, the more the further apart the slices are, and leave the others to the speckle. */
bool
HoldsLayers(unsigned band, unsigned dimensions)
{
  return dimensions == 3 && (band & (band - 1)) == 0;
}

double
SpeckleSquares(const Cell & cell, unsigned level, unsigned dimensions)
{
  double sum = 0;
  for (unsigned band = 1; band < BandCount(dimensions); ++band)
  {
    sum += HoldsLayers(band, dimensions) ? 0 : cell.squares[level - 1][band];
  }
  // A pattern that runs along an axis has nothing else.
  return sum > 0 ? sum : LevelSquares(cell, level);
}

/** Weighted sums over cells, with the grey curve taken out. */
struct SpectrumSum
{
  Spectrum                               squares{};
  std::array<double, MostMeasuredLevels> counts{};

  void
  Add(const Sample & sample, double weight)
  {
    const double scale = weight / sample.greyFactor;
    for (unsigned level = 0; level < MostMeasuredLevels; ++level)
    {
      counts[level] += weight * sample.cell->counts[level];
      for (unsigned band = 0; band < 8; ++band)
      {
        squares[level][band] += scale * sample.cell->squares[level][band];
      }
    }
  }
};

GreyCurve
MeasureGreyCurve(Samples samples)
{
  constexpr std::size_t cellsPerPoint = 25;
  const std::size_t     points = std::clamp<std::size_t>(samples.size() / cellsPerPoint, 1, 10);
  std::stable_sort(
    samples.begin(), samples.end(), [](const Sample & a, const Sample & b) { return LevelOf(a) < LevelOf(b); });
  GreyCurve          curve;
  std::vector<float> deviations;
  for (std::size_t point = 0; point < points; ++point)
  {
    const Samples group(samples.data() + point * samples.size() / points,
                        samples.data() + (point + 1) * samples.size() / points);
    const auto    level = static_cast<float>(LevelOf(group[group.size() / 2]));
    if (curve.empty() || level > curve.back().level)
    {
      deviations.push_back(static_cast<float>(
        std::sqrt(QuantileOf(group, 0.3, [](const Sample & sample) { return sample.fineVariance; }))));
      curve.push_back({ level, deviations.back() });
    }
  }
  const float typical = Quantile(deviations, 0.5);
  for (auto & point : curve)
  {
    point.relativeDeviation = std::clamp(point.relativeDeviation / typical, 1e-4F, 1e4F);
  }
  return curve;
}

/** Roughness is the coarse variance of the 3 x 3 cells around, over the root of their fine variance. The root favours
 * cells that are homogeneous outright, without preferring those whose speckle merely happens to be weak. */
void
MeasureRoughness(Samples & samples, const CellCollector & collector)
{
  constexpr unsigned levels = 5;
  using LevelSums = std::array<std::array<double, 2>, levels>;
  const Box  grid = collector.Image().Cells(collector.CellSize());
  const auto keyOf = [&](const Index & place) { return grid.Offset(place[0], place[1], place[2]); };
  std::sort(samples.begin(), samples.end(), [&](const Sample & a, const Sample & b) {
    return keyOf(a.cell->place) < keyOf(b.cell->place);
  });
  std::vector<Coordinate> keys;
  std::vector<LevelSums>  sums;
  for (const Sample & sample : samples)
  {
    keys.push_back(keyOf(sample.cell->place));
    LevelSums & own = sums.emplace_back();
    for (unsigned level = 1; level <= levels; ++level)
    {
      own[level - 1] = { LevelSquares(*sample.cell, level) / sample.greyFactor, sample.cell->counts[level - 1] };
    }
  }
  for (Sample & sample : samples)
  {
    LevelSums around{};
    const Box neighbours = BoxAt(sample.cell->place).Grown(AlongAxes(1, collector.Dimensions())).Intersection(grid);
    for (const Index row : Rows(neighbours))
    {
      const Coordinate first = keyOf(row);
      for (auto key = std::lower_bound(keys.begin(), keys.end(), first);
           key != keys.end() && *key < first + neighbours.Size(0);
           ++key)
      {
        for (unsigned level = 0; level < levels; ++level)
        {
          around[level][0] += sums[key - keys.begin()][level][0];
          around[level][1] += sums[key - keys.begin()][level][1];
        }
      }
    }
    std::array<double, levels> variances{};
    for (unsigned level = 0; level < std::min(levels, collector.Levels()); ++level)
    {
      // A level that does not fit in the tissue is not homogeneous for that: it counts like the one before.
      variances[level] =
        around[level][1] > 0 || level == 0 ? around[level][0] / around[level][1] : variances[level - 1];
    }
    sample.roughness = (variances[2] + variances[3] + variances[4]) / std::sqrt(variances[0] + variances[1]);
  }
}

double
SkewOf(const Samples & homogeneous)
{
  double count = 0;
  double squares = 0;
  double cubes = 0;
  for (const Sample & sample : homogeneous)
  {
    count += sample.cell->residualCount;
    squares += sample.cell->residualSquares / sample.greyFactor;
    cubes += sample.cell->residualCubes / std::pow(sample.greyFactor, 1.5);
  }
  return squares > 0 ? cubes * std::sqrt(count) / std::pow(squares, 1.5) : 0;
}

double
SpreadOf(const Samples & samples)
{
  const auto strength = [](const Sample & sample) { return sample.fineVariance / sample.greyFactor; };
  return std::log(QuantileOf(samples, 0.75, strength) / QuantileOf(samples, 0.25, strength));
}

Index
ZonesFor(const CellCollector & collector)
{
  const bool volume = collector.Dimensions() == 3;
  Index      zones{ 1, 1, 1 };
  for (unsigned axis = 0; axis < collector.Dimensions(); ++axis)
  {
    zones[axis] = std::min<Coordinate>(1 + (collector.Image().Size(axis) + 32) / 128, volume ? 3 : 7);
  }
  return zones;
}

/** The bands near a zone's node. */
Spectrum
ZoneSpectrum(const Samples &       samples,
             const CellCollector & collector,
             const Index &         zones,
             const Index &         zone,
             const Spectrum &      whole,
             double                roughnessLimit)
{
  constexpr double overlap = 1.3;
  const Box        grid = collector.Image().Cells(collector.CellSize());
  const auto       weightOf = [&](const Sample & sample) {
    double weight = 1;
    for (unsigned axis = 0; axis < 3 && weight > 0; ++axis)
    {
      const double place = (static_cast<double>(sample.cell->place[axis]) + 0.5) *
                           static_cast<double>(zones[axis] - 1) / static_cast<double>(grid.Size(axis));
      weight *= std::max(1 - std::abs(place - static_cast<double>(zone[axis])) / overlap, 0.0);
    }
    return weight;
  };
  Samples around;
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(around), [&](const Sample & sample) {
    return weightOf(sample) > 0;
  });
  SpectrumSum sum;
  if (!around.empty())
  {
    // In plain tissue the most homogeneous cells are merely the lucky ones, so all count that chance could have made
    // rougher.
    constexpr double chance = 1.4;
    const double     limit = std::min(chance * QuantileOf(around, HomogeneousShare, RoughnessOf), roughnessLimit);
    for (const Sample & sample : around)
    {
      if (sample.roughness <= limit)
      {
        sum.Add(sample, weightOf(sample));
      }
    }
  }
  // The whole image counts as two cells here, which settles zones with little homogeneous tissue.
  const auto prior = static_cast<double>(2 * Box{ {}, collector.CellSize() }.Count());
  Spectrum   spectrum{};
  for (unsigned level = 0; level < collector.Levels(); ++level)
  {
    for (unsigned band = 1; band < BandCount(collector.Dimensions()); ++band)
    {
      const double ratio = whole[level][band] > 0
                             ? (sum.squares[level][band] / whole[level][band] + prior) / (sum.counts[level] + prior)
                             : 1;
      spectrum[level][band] = whole[level][band] * std::clamp(ratio, 0.25, 4.0);
    }
  }
  return spectrum;
}

/** Bounds the levels beyond the speckle's size by that size, and scales the coarse ones by the homogeneity. */
Spectrum
KeepSpeckleOnly(Spectrum spectrum, const SpeckleSizeFit & fit, double homogeneity, unsigned levels)
{
  // Side lobes and ringing give real speckle a longer reach than a Gaussian beam would.
  constexpr double sideLobes = 1.25;
  const double     lastFineLevel = std::max(fit.trustedLevels, 5U) - 3;
  for (unsigned level = 1; level <= levels; ++level)
  {
    for (unsigned band = 1; band < 8; ++band)
    {
      double & variance = spectrum[level - 1][band];
      if (level > fit.trustedLevels)
      {
        const double ideal = fit.predicted[level - 1][band];
        variance = variance > 0 ? std::min(variance, sideLobes * ideal) : ideal;
      }
      variance *= std::pow(homogeneity, std::clamp((level - lastFineLevel) / 2, 0.0, 1.0));
    }
  }
  return spectrum;
}

/** The fit to the bands that hold no layers. It has no levels for a picture, or where slices are copies. */
SpeckleSizeFit
FitBesideLayers(Spectrum spectrum, unsigned levels, unsigned dimensions)
{
  if (spectrum[0][7] <= 0)
  {
    return {};
  }
  for (auto & ofLevel : spectrum)
  {
    ofLevel[1] = ofLevel[2] = ofLevel[4] = 0;
  }
  return FitSpeckleSize(spectrum, levels, dimensions);
}

/** Bounds each band that holds layers by what the two next to it imply. */
Spectrum
WithoutLayers(Spectrum spectrum, const SpeckleSizeFit & beside, unsigned levels)
{
  // No real beam is quite Gaussian.
  constexpr double room = 1.4;
  for (unsigned level = 0; level < levels && beside.trustedLevels > 0; ++level)
  {
    const auto excess = [&](unsigned band) { return spectrum[level][band] / beside.predicted[level][band]; };
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      const unsigned band = 1U << axis;
      const double   implied = std::sqrt(excess(band | 1U << (axis + 1) % 3) * excess(band | 1U << (axis + 2) % 3));
      spectrum[level][band] = std::min(spectrum[level][band], room * implied * beside.predicted[level][band]);
    }
  }
  return spectrum;
}

/** An envelope's speckle stays in proportion to the level, also where there is no tissue to show it. */
void
ExtendInProportion(GreyCurve & curve)
{
  constexpr float beyond = 30;
  const auto [lowest, atLowest] = curve.front();
  const auto [highest, atHighest] = curve.back();
  if (lowest > 0)
  {
    curve.insert(curve.begin(), { lowest / beyond, atLowest / beyond });
    curve.push_back({ highest * beyond, atHighest * beyond });
  }
}

double
TotalOf(const Spectrum & spectrum, unsigned levels)
{
  double total = 0;
  for (unsigned level = 0; level < levels; ++level)
  {
    total += std::accumulate(spectrum[level].begin(), spectrum[level].end(), 0.0);
  }
  return total;
}
} // namespace

SpeckleModel
EstimateSpeckle(const CellCollector & collector, const std::array<float, 2> & range, const Workers & workers)
{
  SpeckleModel::Values values;
  values.dimensions = collector.Dimensions();
  Samples samples;
  for (const Cell & cell : collector.Cells())
  {
    Sample & sample = samples.emplace_back(Sample{ &cell });
    for (unsigned level = 1; level <= FineLevels; ++level)
    {
      sample.fineVariance += SpeckleSquares(cell, level, values.dimensions) / std::max(cell.counts[level - 1], 1.0);
    }
  }
  if (samples.empty())
  {
    return SpeckleModel(values);
  }

  values.levels = collector.Levels();
  values.range = range;
  values.typicalLevel = static_cast<float>(QuantileOf(samples, 0.5, LevelOf));
  values.greyCurve = MeasureGreyCurve(samples);
  for (Sample & sample : samples)
  {
    sample.greyFactor = std::pow(RelativeDeviation(values.greyCurve, LevelOf(sample)), 2);
  }
  MeasureRoughness(samples, collector);

  // Nearly black tissue is clipped and coarsely rounded, so its spectrum misleads.
  const double darkLimit = 0.4 * QuantileOf(samples, 0.5, [](const Sample & sample) { return sample.greyFactor; });
  samples.erase(std::remove_if(
                  samples.begin(), samples.end(), [=](const Sample & sample) { return sample.greyFactor < darkLimit; }),
                samples.end());
  const double homogeneousLimit = QuantileOf(samples, HomogeneousShare, RoughnessOf);
  Samples      homogeneous;
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(homogeneous), [=](const Sample & sample) {
    return sample.roughness <= homogeneousLimit;
  });
  SpectrumSum sum;
  for (const Sample & sample : homogeneous)
  {
    sum.Add(sample, 1);
  }
  Spectrum measured{};
  for (unsigned level = 0; level < values.levels; ++level)
  {
    for (unsigned band = 1; band < 8; ++band)
    {
      measured[level][band] = sum.squares[level][band] / std::max(sum.counts[level], 1.0);
    }
  }

  const SpeckleSizeFit beside = FitBesideLayers(measured, values.levels, values.dimensions);
  measured = WithoutLayers(measured, beside, values.levels);
  const SpeckleSizeFit fit = FitSpeckleSize(measured, values.levels, values.dimensions);
  std::copy(fit.speckleSize.begin(), fit.speckleSize.end(), values.speckleSize.begin());
  const double  deviation = std::sqrt(TotalOf(KeepSpeckleOnly(measured, fit, 1, values.levels), values.levels));
  const Texture texture{ SkewOf(homogeneous), deviation * RelativeDeviation(values.greyCurve, values.typicalLevel),
                         values.typicalLevel, static_cast<double>(range[1]) - range[0],
                         SpreadOf(samples),   fit.speckleSize };
  const double  contrast = texture.Contrast();
  // Rayleigh speckle has a contrast of 0.52 at every level; compression lowers it, and flattens the curve.
  const double exponent = FitPowerLaw(values.greyCurve, contrast > 0.45 ? 1 : 0).exponent;
  const bool   proportional = exponent > 0.85 && contrast > 0.3;
  values.homogeneity = static_cast<float>(HomogeneityOf(texture));
  // Bright fibres in a dark display picture mimic that, so at such levels only clear speckle counts.
  const auto fits = [&](double darkest, double white) {
    return values.typicalLevel > darkest && values.greyCurve.back().level <= white;
  };
  const bool displayLevels = fits(2, 255) || fits(8.0 / 255, 1) || fits(8 * 257, 65535);
  // A cell of few speckles is bright by chance and not by its tissue, which flattens an envelope's curve too.
  const bool coarseRayleigh =
    fit.speckleSize[0] * fit.speckleSize[1] > 25 && exponent > 0.25 && contrast > 0.38 && values.homogeneity > 0.6F;
  values.linear = displayLevels ? proportional && values.homogeneity > 0.5F : proportional || coarseRayleigh;
  values.rawness = values.linear ? 1 : static_cast<float>(RawnessOf(texture));
  if (values.linear)
  {
    ExtendInProportion(values.greyCurve);
  }

  const unsigned bands = BandCount(values.dimensions);
  values.zones = ZonesFor(collector);
  const Index &         zones = values.zones;
  std::vector<Spectrum> speckles(Box{ {}, zones }.Count());
  workers.ForEach(speckles.size(), [&](std::size_t number, std::size_t) {
    const auto  k = static_cast<Coordinate>(number);
    const Index zone{ k % zones[0], k / zones[0] % zones[1], k / zones[0] / zones[1] };
    // The speckle size changes with depth and focus, and the image's most homogeneous cells are those where it is
    // finest.
    const Spectrum local = WithoutLayers(
      ZoneSpectrum(samples, collector, zones, zone, measured, 3 * homogeneousLimit), beside, values.levels);
    speckles[number] = KeepSpeckleOnly(
      local, RefitSpeckleSize(fit, local, values.levels, values.dimensions), values.homogeneity, values.levels);
  });
  for (const Spectrum & speckle : speckles)
  {
    for (unsigned level = 1; level <= values.levels; ++level)
    {
      for (unsigned band = 1; band < bands; ++band)
      {
        const double bandDeviation =
          std::max(std::sqrt(speckle[level - 1][band] * OrthonormalGain(level, values.dimensions)), 1e-3 * deviation);
        values.deviations.push_back(static_cast<float>(std::clamp(bandDeviation, 1e-15, 1e15)));
      }
    }
  }
  return SpeckleModel(std::move(values));
}
} // namespace despeckle
