#ifndef despeckleComparisonSupport_h
#define despeckleComparisonSupport_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"
#include "despeckleBandNoise.h"

namespace despeckle
{
using TileFunction = std::function<void(const Plane & pixels, const Plane & result, Workspace & workspace)>;

/** Throws std::invalid_argument for a halo that no machine could hold around a piece of a volume. */
AlgorithmPointer
MakeAlgorithm(const Index & halo, TileFunction filter);

/** result = function(sources...), pixel by pixel, in a loop that the compiler turns into vectors. */
template <typename TFunction, typename... TPlanes>
void
MapValues(const Plane & result, const TFunction & function, const TPlanes &... sources)
{
  const auto mapRow = [&function, width = result.box.Size(0)](float * values, const auto *... rows) {
#pragma omp simd
    for (Coordinate x = 0; x < width; ++x)
    {
      values[x] = function(rows[x]...);
    }
  };
  for (const Index row : Rows(result.box))
  {
    mapRow(result.At(row), sources.At(row)...);
  }
}

/** Shows at each pixel the value that lies `offset` away. */
inline Plane
Beside(const Plane & plane, const Index & offset)
{
  return plane.Moved({ -offset[0], -offset[1], -offset[2] });
}

inline Positions
OffsetsWithin(Coordinate radius, unsigned dimensions)
{
  return Positions(BoxAt({}).Grown(AlongAxes(radius, dimensions)));
}

/** Keeps a quotient finite where the levels are 0. */
constexpr float Tiny = 1e-20F;

/** Exponential() for weights: it stops short of the denormal numbers, which are slow. */
void
DecayBy(const Plane & exponents, const Plane & result);

/** Whether a parameter is left to the model, as 0, while the image has no speckle to model. */
bool
LacksSpeckle(Survey & survey, std::initializer_list<double> parameters);

/** The deviation in pixels of a Gaussian that averages enough speckles to hide them. Default sizes are multiples of it.
 */
double
SmoothingScale(Survey & survey);

/** The radius given, or for 0 that multiple of SmoothingScale(). */
Coordinate
RadiusOr(unsigned given, Survey & survey, double multiple);

/** The speckle's deviation at the typical level, as strong as the user asks. */
double
TypicalDeviation(Survey & survey);

Parameter
RadiusParameter(unsigned & radius);
Parameter
ContrastParameter(double & contrast);

/** The variance of the speckle in a pixel: by the model, or for a given contrast as multiplicative noise. */
class PixelNoise
{
public:
  PixelNoise(Survey & survey, double contrast);

  Plane
  VarianceAt(const Plane & mean, Workspace & workspace) const;

private:
  float                    m_Contrast;
  std::optional<GreyTable> m_ByGrey;
  ZoneField                m_ByPosition;
};

/** Over the square or cube around each pixel. The variance is that of a sample. */
struct LocalMoments
{
  LocalMoments(const Plane & pixels, const Box & box, Coordinate radius, unsigned dimensions, Workspace & workspace);

  Plane mean;
  Plane variance;
};
} // namespace despeckle

#endif
