// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleChoices_h
#define despeckleChoices_h

#include <cstdint>

// The values of the settings and parameters that are choices. The ITK filters name these, so they are public.
namespace despeckle
{
/** Clean removes all the raw speckle it can, for algorithms and rendering. Natural is for people to read: it keeps some
 * of the texture, evenly. */
enum class Look : std::uint8_t
{
  Clean,
  Natural
};

/** A lung is read by its speckle and its artefacts, so it is not filtered. Automatic recognises one. */
enum class Exam : std::uint8_t
{
  Automatic,
  Lung,
  General
};

/** The exponent in Argenti and Torricelli's model g = f + f^gamma u. */
enum class NoiseExponent : std::uint8_t
{
  Fitted,
  Half,
  One
};

enum class ThresholdRule : std::uint8_t
{
  Universal,
  Sure,
  Bayes,
  Normal
};

enum class ShrinkOperator : std::uint8_t
{
  Exponential,
  Hard,
  Soft,
  Polynomial
};

enum class BilateralMode : std::uint8_t
{
  Grid,
  Exact,
  Off
};

/** Whether to filter the logarithm of the image, in which multiplicative speckle is additive. */
enum class LogarithmUse : std::uint8_t
{
  Automatic,
  On,
  Off
};

enum class BlockThreshold : std::uint8_t
{
  Soft,
  Hard
};

/** Kishore's eight rules, in his order from 1, name what is taken of the approximations and then of the details. */
enum class FusionRule : std::uint8_t
{
  Adaptive,
  MaxMax,
  MinMax,
  MaxMin,
  MinMin,
  OriginalMax,
  OriginalMin,
  DenoisedMax,
  DenoisedMin,
  None
};

enum class SmoothedBands : std::uint8_t
{
  All,
  VerticalAndDiagonal
};

/** The axis along which an RF line runs. */
enum class LineAxis : std::uint8_t
{
  Automatic,
  X,
  Y
};
} // namespace despeckle

#endif
