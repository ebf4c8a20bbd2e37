#ifndef despeckleSurvey_h
#define despeckleSurvey_h

#include "despecklePlane.h"
#include "despeckleSpeckleModel.h"
#include "despeckleMasked.h"
#include "despeckleWeights.h"
#include "despeckleWorkers.h"

#include <functional>
#include <optional>

namespace despeckle
{
/** What an algorithm may learn of the whole image before it filters the first tile.
 *
 * The image is fetched in pieces that depend on its size alone, so the findings are the same however it is streamed. */
class Survey
{
public:
  using Spacing = std::array<double, 3>;

  struct Subject
  {
    /** Starts at pixel zero. With two dimensions, its slices are the frames of a clip. */
    Box      image;
    unsigned dimensions{ 2 };
    bool     mayHaveGaps{};
    /** Gives at least this box, good until the next call. It is called on the caller's thread alone. */
    std::function<Masked(const Box &)> fetch;
    /** Measured when first asked for, unless it is given. */
    std::optional<SpeckleModel> model;
    double                      strength{ 1 };
    bool                        asPublished{};
    /** They measure the model. */
    Workers workers{};
    Spacing spacing{ 1, 1, 1 };
    Weights weights{};
    /** Then any thread may fetch, and the pixels stay. */
    bool isInMemory{};
  };

  struct Tile
  {
    /** With the halo, and filled as for filtering. */
    Plane pixels;
    /** Over the tile alone: the pixels, with NaN for all that is not tissue. */
    Plane tissue;
  };
  using Visitor = std::function<void(const Tile &, Workspace &)>;

  struct Range
  {
    double lowest;
    double highest;
    /** Of tissue pixels; in a clip, for one frame. */
    double count;
  };

  enum class Coverage
  {
    All,
    Sample
  };

  /** A sample of a clip is this many frames, evenly spread. */
  static constexpr Coordinate SampleFrames = 5;

  static constexpr Coordinate
  SampleFrame(Coordinate number, Coordinate samples, Coordinate frames)
  {
    return (2 * number + 1) * frames / (2 * samples);
  }

  /** Throws std::invalid_argument if a given model has other dimensions. */
  explicit Survey(Subject subject);

  const Box &
  Image() const
  {
    return m_Subject.image;
  }
  unsigned
  Dimensions() const
  {
    return m_Subject.dimensions;
  }
  bool
  AsPublished() const
  {
    return m_Subject.asPublished;
  }

  const Weights &
  GetWeights() const
  {
    return m_Subject.weights;
  }

  /** How many times further apart a volume's voxels are along each axis than along the finest. 1 in a picture. */
  Spacing
  Steps() const;

  /** Strengths over 1 scale the noise that a method assumes. Those under 1 blend its result with the input. */
  double
  NoiseScale() const
  {
    return std::max(m_Subject.strength, 1.0);
  }

  const SpeckleModel &
  Model();

  /** Does one of so many parts of Model()'s measuring now, on the pixels as they are now. */
  void
  MeasurePart(Coordinate parts);

  /** The model, if it was given or has been measured. */
  const std::optional<SpeckleModel> &
  KnownModel() const
  {
    return m_Subject.model;
  }

  /** Of the tissue's values: all of them as published, and those of the sample otherwise. */
  const Range &
  TissueRange();

  /** Throws std::invalid_argument where a volume is so small that gigabytes would go on its mirror images. */
  void
  RequireWithinReach(const Index & halo) const;

  void
  VisitTiles(const Index & halo, Coverage coverage, const Visitor & visit);

  /** The same image as log(value + offset). */
  Survey
  InLogarithms(float offset);

  /** The same image as Rescaled() gives it. Its model must have a range. */
  Survey
  InScale(double scale);

private:
  struct Measuring;

  std::vector<Box>
  Tiles(const Index & size, Coverage coverage) const;

  Subject                    m_Subject;
  std::optional<float>       m_LogOffset;
  std::optional<Range>       m_Range;
  std::shared_ptr<Measuring> m_Measuring;
};

constexpr float
BlendShare(double strength)
{
  return static_cast<float>(std::min(strength, 1.0));
}
} // namespace despeckle

#endif
