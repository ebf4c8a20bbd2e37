#ifndef despeckleTransform_h
#define despeckleTransform_h

#include "despeckleWavelet.h"

namespace despeckle
{
/** The bands of one level, by band number. */
using Bands = std::array<Plane, 8>;

/** One level at a time of a separable wavelet transform, in two or three dimensions.
 *
 * Undecimated, every band has a coefficient for each pixel, which is the same as averaging all shifts of the decimated
 * transform. Decimated, coefficient n comes from position 2 n of the level before, so the grid is anchored at pixel
 * zero and a tile gets the coefficients that the whole image would. */
class Transform
{
public:
  enum class Sampling
  {
    Undecimated,
    Decimated,
    /** Undecimated, and Haar's bands are joined by longer filters (Starck, Fadili and Murtagh, 2007). The inverse is
     * still exact, but a coefficient that is kept alone leaves a smooth ripple, and no square. */
    Smooth
  };

  Transform(Wavelet wavelet, unsigned dimensions, Sampling sampling = Sampling::Undecimated)
    : m_Wavelet(std::move(wavelet))
    , m_Dimensions(dimensions)
    , m_Decimated(sampling == Sampling::Decimated)
    , m_Smooth(sampling == Sampling::Smooth && m_Wavelet.Length() == 2 && dimensions > 1)
  {}

  const Wavelet &
  GetWavelet() const
  {
    return m_Wavelet;
  }
  unsigned
  Dimensions() const
  {
    return m_Dimensions;
  }
  bool
  IsDecimated() const
  {
    return m_Decimated;
  }
  bool
  IsUndecimatedHaar() const
  {
    return m_Wavelet.Length() == 2 && !m_Decimated;
  }

  /** What analysis reads of the level before, to make these coefficients. */
  Box
  SourceOf(const Box & coefficients, unsigned level) const;

  /** The coefficients that synthesis reads, to make this part of the level before. */
  Box
  CoefficientsFor(const Box & result, unsigned level) const;

  /** Fills those bands that are not empty. They share one box. */
  void
  Analyze(const Plane & source, unsigned level, const Bands & bands, Workspace & workspace) const;

  void
  Synthesize(const Bands & bands, unsigned level, const Plane & result, Workspace & workspace) const;

  /** New planes for the detail bands, and an empty one for the approximation. */
  Bands
  NewDetails(const Box & box, Workspace & workspace) const;

private:
  void
  AnalyzeFrom(const Plane & source,
              unsigned      axis,
              unsigned      band,
              unsigned      level,
              const Bands & bands,
              Workspace &   workspace) const;
  void
  AnalyzeAxis(const Plane &                source,
              unsigned                     axis,
              unsigned                     level,
              const std::array<Plane, 2> & halves,
              Workspace &                  workspace) const;
  void
  SynthesizeFrom(const Bands & bands,
                 unsigned      axis,
                 unsigned      band,
                 unsigned      level,
                 const Plane & result,
                 Workspace &   workspace) const;
  void
  SynthesizeAxis(const std::array<Plane, 2> & halves,
                 unsigned                     axis,
                 unsigned                     level,
                 const Plane &                result,
                 Workspace &                  workspace) const;

  Wavelet  m_Wavelet;
  unsigned m_Dimensions;
  bool     m_Decimated;
  bool     m_Smooth;
};
} // namespace despeckle

#endif
