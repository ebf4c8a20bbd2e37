// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleSpeckleModel_h
#define despeckleSpeckleModel_h

#include "DespeckleExport.h"
#include "despeckleBox.h"

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace despeckle
{
/** \class SpeckleModel
 * \brief How strong an image's speckle is in each wavelet band, by position and grey level.
 *
 * A filter measures one unless it is given one. Pass it on, or save it, to treat several pictures alike. Positions are
 * fractions of the image, so a model fits pictures of any size; its grey levels and speckle size are those it was
 * measured on.
 *
 * \ingroup Despeckle
 */
class Despeckle_EXPORT SpeckleModel
{
public:
  /** The numbers behind the model, for this library's own use. They may change between releases. */
  struct Values
  {
    struct GreyPoint
    {
      float level;
      float relativeDeviation;
    };

    unsigned             dimensions{ 2 };
    unsigned             levels{};
    bool                 linear{};
    float                typicalLevel{};
    float                homogeneity{};
    std::array<float, 3> speckleSize{};
    /** Linear between its points, and level beyond them. */
    std::vector<GreyPoint> greyCurve;
    Index                  zones{ 1, 1, 1 };
    /** Of orthonormal Haar coefficients, where the grey curve is 1. The band changes fastest, then level, then zone. */
    std::vector<float> deviations;
    /** The lowest and the highest level that was seen in tissue. Version 1 of the saved form lacks it. */
    std::optional<std::array<float, 2>> range{};
    /** Versions 1 and 2 lack it. */
    std::optional<float> rawness{};
  };

  /** The model of an image with no speckle. Filters leave such an image as it is. */
  SpeckleModel() = default;

  /** Throws std::invalid_argument if the values do not fit together. */
  explicit SpeckleModel(Values values);

  bool
  HasSpeckle() const
  {
    return !m_Values.deviations.empty();
  }

  /** 2 for pictures and clips, 3 for volumes. */
  unsigned
  GetDimension() const
  {
    return m_Values.dimensions;
  }

  /** True for envelope data, whose speckle grows in proportion to the level; false for compressed pictures. */
  bool
  IsLinear() const
  {
    return m_Values.linear;
  }

  /** The speckle size, or correlation length: the width at half height of its autocorrelation, in pixels. */
  double
  GetGrain(unsigned axis) const
  {
    return m_Values.speckleSize.at(axis);
  }

  /** The median grey level of the tissue. */
  double
  GetTypicalLevel() const
  {
    return m_Values.typicalLevel;
  }

  /** From 0 to 1: how much the most homogeneous tissue looked like pure speckle. The coarse bands are already scaled by
   * it. */
  double
  GetHomogeneity() const
  {
    return m_Values.homogeneity;
  }

  /** From 0 to 1: how much of raw speckle the image still has. Every method does less where it is under RawFrom, and
   * nothing where it is under SmoothedFrom. */
  double
  GetRawness() const
  {
    return m_Values.rawness.value_or(HasSpeckle() ? 1 : 0);
  }
  static constexpr double RawFrom = 0.65;
  static constexpr double SmoothedFrom = 0.02;

  /** The speckle's standard deviation in tissue of this grey level, averaged over the image. */
  double
  GetDeviation(double level) const;

  /** Writes versioned text that Load() reads back exactly. */
  void
  Save(std::ostream & stream) const;

  /** Throws std::invalid_argument, naming the line and the cause, for text that is no model. */
  static SpeckleModel
  Load(std::istream & stream);

  const Values &
  GetValues() const
  {
    return m_Values;
  }

  bool
  operator==(const SpeckleModel & other) const;
  bool
  operator!=(const SpeckleModel & other) const
  {
    return !(*this == other);
  }

private:
  Values m_Values;
};

/** "raw", "smoothed" or "none". */
const char *
StateOfSpeckle(const SpeckleModel & model);

/** What Save() writes. */
std::string
SavedText(const SpeckleModel & model);

/** A one-line summary. */
Despeckle_EXPORT std::ostream &
                 operator<<(std::ostream & stream, const SpeckleModel & model);
} // namespace despeckle

#endif
