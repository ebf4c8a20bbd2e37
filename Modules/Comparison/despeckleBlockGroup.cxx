#include "despeckleBlockGroup.h"

#include "despeckleComparisonSupport.h"
#include "despeckleRandom.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr Coordinate Side = BlockGroup::Side;
constexpr Coordinate Depth = BlockGroup::Depth;
constexpr Box        Group{ {}, { Side, Side, Depth } };

/** Row k holds wave(k, n), scaled to length 1. */
std::vector<float>
MatrixOf(Coordinate size, const std::function<double(double k, double n)> & wave)
{
  std::vector<float> matrix;
  for (const auto [n, k, z] : Positions(Box::OfSize(size, size)))
  {
    matrix.push_back(static_cast<float>(wave(static_cast<double>(k), static_cast<double>(n))));
  }
  for (auto row = matrix.begin(); row != matrix.end(); row += size)
  {
    std::transform(
      row, row + size, row, [length = std::sqrt(std::inner_product(row, row + size, row, 0.0F))](float value) {
        return value / length;
      });
  }
  return matrix;
}

std::vector<float>
Hartley(Coordinate size)
{
  return MatrixOf(size,
                  [=](double k, double n) { return std::cos(2 * Pi * k * n / static_cast<double>(size) - Pi / 4); });
}

double
Haar(double k, double n)
{
  const double first = std::exp2(std::floor(std::log2(std::max(k, 1.0))));
  const double place = n * first / Depth - (k - first);
  if (k < 1)
  {
    return 1;
  }
  return place < 0 || place >= 1 ? 0 : std::copysign(1, 0.49 - place);
}

BlockGroup::Values
NoiseIn(const std::vector<float> & matrix, const std::array<double, 2> & speckleSize)
{
  std::array<std::array<double, Side>, 2> along{};
  for (const auto [m, n, k] : Positions(Box::OfSize(Side, Side, Side)))
  {
    for (unsigned axis = 0; axis < 2; ++axis)
    {
      along[axis][k] += matrix[k * Side + m] * matrix[k * Side + n] *
                        std::exp2(-std::pow(2 * static_cast<double>(m - n) / std::max(speckleSize[axis], 1e-3), 2));
    }
  }
  // Compression gives speckle a floor at high frequencies that a Gaussian correlation lacks.
  constexpr double   floor = 0.15;
  BlockGroup::Values noise{};
  for (const auto [x, y, z] : Positions(Group))
  {
    noise[Group.Offset(x, y, z)] = static_cast<float>(floor + (1 - floor) * along[0][x] * along[1][y]);
  }
  return noise;
}

/** Multiplies along one axis, on which neighbours lie VStride apart. */
template <Coordinate VSize, Coordinate VStride>
void
MultiplyAlong(const std::vector<float> & matrix, bool inverse, BlockGroup::Values & values)
{
  for (float * run = values.data(); run < values.data() + values.size(); run += VSize * VStride)
  {
    std::array<float, VSize * VStride> sums{};
    for (Coordinate k = 0; k < VSize; ++k)
    {
      for (Coordinate n = 0; n < VSize; ++n)
      {
        const float weight = matrix[inverse ? n * VSize + k : k * VSize + n];
#pragma omp simd
        for (Coordinate x = 0; x < VStride; ++x)
        {
          sums[k * VStride + x] += weight * run[n * VStride + x];
        }
      }
    }
    std::copy(sums.begin(), sums.end(), run);
  }
}

void
TurnBlocks(BlockGroup::Values & values)
{
  for (float * block = values.data(); block < values.data() + values.size(); block += Side * Side)
  {
    for (Coordinate y = 1; y < Side; ++y)
    {
      for (Coordinate x = 0; x < y; ++x)
      {
        std::swap(block[y * Side + x], block[x * Side + y]);
      }
    }
  }
}

float
Dot(const BlockGroup::Values & first, const BlockGroup::Values & second)
{
  std::array<float, 16> sums{};
  for (std::size_t start = 0; start < first.size(); start += sums.size())
  {
#pragma omp simd
    for (std::size_t k = 0; k < 16; ++k)
    {
      sums[k] += first[start + k] * second[start + k];
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

/** Applies the gains, and returns the inverse of the noise that they let through. */
float
ApplyGains(BlockGroup::Values & gains, const BlockGroup::Values & noise, BlockGroup::Values & values)
{
  // The group's mean is no detail.
  gains[0] = 1;
  std::transform(values.begin(), values.end(), gains.begin(), values.begin(), std::multiplies<>());
  std::transform(gains.begin(), gains.end(), gains.begin(), gains.begin(), std::multiplies<>());
  return 1 / Dot(gains, noise);
}
} // namespace

void
BlockGroup::Basis::Apply(Values & values, bool inverse) const
{
  for (int axis = 0; axis < 2; ++axis)
  {
    MultiplyAlong<Side, Side>(within, inverse, values);
    TurnBlocks(values);
  }
  MultiplyAlong<Depth, Side * Side>(across, inverse, values);
}

BlockGroup::BlockGroup(const std::array<double, 2> & speckleSize)
  : m_Hartley{ Hartley(Side), Hartley(Depth), {} }
  , m_Cosine{ MatrixOf(Side, [](double k, double n) { return std::cos(Pi * k * (n + 0.5) / Side); }),
              MatrixOf(Depth, Haar),
              {} }
{
  m_Hartley.noise = NoiseIn(m_Hartley.within, speckleSize);
  m_Cosine.noise = NoiseIn(m_Cosine.within, speckleSize);
  Values low{};
  low.fill(1);
  for (unsigned level = 1; level <= 3; ++level)
  {
    std::vector<Values> bands(BandCount(3), low);
    for (const Index at : Positions(Group))
    {
      for (unsigned axis = 0; axis < 3; ++axis)
      {
        const double passed = std::pow(
          std::cos(Pi * static_cast<double>(StepOf(level) * at[axis]) / static_cast<double>(Group.Size(axis))), 2);
        for (unsigned band = 0; band < bands.size(); ++band)
        {
          bands[band][Group.Offset(at[0], at[1], at[2])] *=
            static_cast<float>(IsHighPass(band, axis) ? 1 - passed : passed);
        }
      }
    }
    low = bands[0];
    m_Bands.insert(m_Bands.end(), bands.begin() + 1, bands.end());
  }
  for (const Values & band : m_Bands)
  {
    m_BandNoise.push_back(Dot(band, m_Hartley.noise));
  }
}

float
BlockGroup::ShrinkByWavelets(Values & noisy, float noiseVariance) const
{
  m_Hartley.Apply(noisy, false);
  Values powers{};
  std::transform(noisy.begin() + 1, noisy.end(), noisy.begin() + 1, powers.begin() + 1, std::multiplies<>());
  Values gains{};
  gains.fill(1);
  for (std::size_t band = 0; band < m_Bands.size(); ++band)
  {
    const float loss = std::min(1.0F, noiseVariance * m_BandNoise[band] / (Dot(m_Bands[band], powers) + Tiny));
    std::transform(gains.begin(), gains.end(), m_Bands[band].begin(), gains.begin(), [=](float gain, float share) {
      return gain - loss * share;
    });
  }
  const float weight = ApplyGains(gains, m_Hartley.noise, noisy);
  m_Hartley.Apply(noisy, true);
  return weight;
}

float
BlockGroup::ShrinkByEstimate(Values & noisy, Values & estimate, float noiseVariance) const
{
  m_Cosine.Apply(noisy, false);
  m_Cosine.Apply(estimate, false);
  std::transform(
    estimate.begin(), estimate.end(), m_Cosine.noise.begin(), estimate.begin(), [=](float signal, float noise) {
      return signal * signal / (signal * signal + noiseVariance * noise + Tiny);
    });
  const float weight = ApplyGains(estimate, m_Cosine.noise, noisy);
  m_Cosine.Apply(noisy, true);
  return weight;
}
} // namespace despeckle
