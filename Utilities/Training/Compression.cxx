#include "Compression.h"

#include "despeckleRandom.h"

namespace despeckle::training
{
namespace
{
/** Puts `rounded(coefficient, frequency)` in the place of each block's cosine transform. */
template <typename TRound>
void
Quantise(GreyImage & picture, const TRound & rounded)
{
  using Block = std::array<std::array<double, 8>, 8>;
  Block basis{};
  for (int k = 0; k < 64; ++k)
  {
    basis[k / 8][k % 8] =
      (k < 8 ? std::sqrt(0.125) : 0.5) * std::cos((2 * (k % 8) + 1) * std::floor(k / 8.0) * Pi / 16);
  }
  // Along the rows, and turned, so that two of these transform both ways.
  const auto transform = [&](const Block & block, bool inverse) {
    Block result{};
    for (int k = 0; k < 512; ++k)
    {
      result[k / 64][k / 8 % 8] += block[k / 8 % 8][k % 8] * (inverse ? basis[k % 8][k / 64] : basis[k / 64][k % 8]);
    }
    return result;
  };
  for (const auto [column, row, z] : Positions(Box::OfSize(picture.size[0] / 8, picture.size[1] / 8)))
  {
    Block block{};
    for (int k = 0; k < 64; ++k)
    {
      block[k / 8][k % 8] = picture.At(8 * column + k % 8, 8 * row + k / 8);
    }
    block = transform(transform(block, false), false);
    for (int k = 0; k < 64; ++k)
    {
      block[k / 8][k % 8] = rounded(block[k / 8][k % 8], k / 8 + k % 8);
    }
    block = transform(transform(block, true), true);
    for (int k = 0; k < 64; ++k)
    {
      picture.At(8 * column + k % 8, 8 * row + k / 8) = static_cast<float>(block[k / 8][k % 8]);
    }
  }
}


/** Spreads each step between blocks that is under `largest` over the two pixels on either side. */
void
Deblock(GreyImage & picture, double largest)
{
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    for (const Index at : Positions(picture.Bounds().Grown(AlongAxis(-2, axis))))
    {
      const auto beside = [&](Coordinate away) -> float & {
        return picture.At(BoxAt(at).Shifted(AlongAxis(away, axis)).lower);
      };
      const float step = (3 * (beside(0) - beside(-1)) - (beside(1) - beside(-2))) / 2;
      if (at[axis] % 8 == 0 && std::abs(step) < largest)
      {
        beside(-2) += step / 8;
        beside(-1) += 3 * step / 8;
        beside(0) -= 3 * step / 8;
        beside(1) -= step / 8;
      }
    }
  }
}
} // namespace

void
CompressAsJpeg(GreyImage & picture, double coarseness)
{
  Quantise(picture, [=](double coefficient, int frequency) {
    const double step = std::max(coarseness * std::min(11 + 1.1 * frequency * frequency, 110.0), 1.0);
    return step * std::round(coefficient / step);
  });
}

void
CompressAsVideo(GreyImage & picture, double step)
{
  Quantise(picture, [=](double coefficient, int frequency) {
    return frequency == 0 ? coefficient
                          : std::copysign(step * std::floor(std::abs(coefficient) / step + 0.3), coefficient);
  });
  Deblock(picture, step / 2);
}
} // namespace despeckle::training
