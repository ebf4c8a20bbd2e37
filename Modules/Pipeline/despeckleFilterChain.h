#ifndef despeckleFilterChain_h
#define despeckleFilterChain_h

#include "despeckleExamDecision.h"
#include "despeckleMethods.h"
#include "despeckleKeptTexture.h"
#include "despeckleTemporalFilter.h"
#include "despeckleTiling.h"

namespace despeckle
{
/** The filters of one scan, in their order: its method, the temporal filter, the texture that is kept and the bound on
 * the range. It never changes. */
class FilterChain
{
public:
  /** One thread's memory, kept from frame to frame. */
  struct Scratch
  {
    PixelBuffer            luma;
    PixelBuffer            halved;
    Tiler                  tiler;
    std::vector<Workspace> workspaces;
  };

  /** Of one scan in one frame. The image starts at pixel zero. */
  struct Work
  {
    Masked          input;
    Box             image;
    Scratch &       scratch;
    const Workers & workers;
  };

  enum class Kind : std::uint8_t
  {
    Still,
    Clip,
    /** A clip for which SuitsHalfSize() holds. */
    LargeAndLive
  };

  /** That of a lung measures its speckle, and filters nothing. */
  FilterChain(const Settings &     settings,
              const ExamDecision & exam,
              Survey &             asStored,
              const Source &       source,
              Kind                 kind);

  /** Empty for a method that measured none. */
  const std::optional<SpeckleModel> &
  Model() const
  {
    return m_Model;
  }
  bool
  ChangesPixels() const
  {
    return m_Method != nullptr;
  }
  bool
  UsesNeighbours() const
  {
    return m_TemporalFilter.has_value();
  }
  /** If so, its frames cannot be the neighbours of a chain's that does not. */
  bool
  WorksAtHalfSize() const
  {
    return m_HalvedDeviation.has_value();
  }
  Index
  Halo() const;

  /** A region of a frame on its own. */
  void
  Filter(const Work & work, const Box & region, const Blend & output) const;

  void
  Label(const Work & work, const Box & region, const PixelSpan & labels) const;

  /** The two halves of Filter(), for a chain that uses neighbours. Both need the whole image. */
  void
  Remember(const Work & work, FilteredFrame & filtered) const;
  void
  Finish(const Work &          work,
         const FilteredFrame & own,
         const Neighbours &    neighbours,
         const Box &           region,
         const Blend &         output) const;

private:
  template <typename TPixels>
  TPixels
  InScale(TPixels pixels) const;

  /** `clean` with the kept texture and the bound. */
  void
  RunFinished(const Algorithm & clean, const Work & work, const Box & region, const Blend & output) const;

  std::optional<SpeckleModel> m_Model;
  /** Of the levels that the chain works in, over those that are stored. */
  double m_Scale{ 1 };
  /** Of the speckle, where the method and the temporal filter work at half size. */
  std::optional<float>          m_HalvedDeviation;
  AlgorithmPointer              m_Method;
  std::optional<TemporalFilter> m_TemporalFilter;
  std::optional<KeptTexture>    m_Kept;
  AlgorithmPointer              m_Bound;
  AlgorithmPointer              m_Labeller;
};
} // namespace despeckle

#endif
