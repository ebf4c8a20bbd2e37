#ifndef despeckleSteps_h
#define despeckleSteps_h

#include "despeckleAlgorithm.h"

namespace despeckle
{
/** Algorithms one after another, which somebody else owns. Each after the first is a retouch: it finds the result
 * filled, and changes it in place. */
class Steps final : public Algorithm
{
public:
  Steps(const Algorithm & first, const std::vector<AlgorithmPointer> & retouches)
    : m_First(first)
    , m_Retouches(retouches)
  {}

  Index
  Halo() const override
  {
    Box reach = BoxAt({}).Grown(m_First.Halo());
    for (const AlgorithmPointer & retouch : m_Retouches)
    {
      reach = reach.Union(BoxAt({}).Grown(retouch->Halo()));
    }
    return { -reach.lower[0], -reach.lower[1], -reach.lower[2] };
  }

  Index
  LargestTile() const override
  {
    return m_First.LargestTile();
  }

  bool
  KeepsUnits() const override
  {
    return m_First.KeepsUnits();
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    m_First.FilterTile(pixels.Part(result.box.Grown(m_First.Halo())), result, workspace);
    for (const AlgorithmPointer & retouch : m_Retouches)
    {
      retouch->FilterTile(pixels, result, workspace);
    }
  }

private:
  const Algorithm &                     m_First;
  const std::vector<AlgorithmPointer> & m_Retouches;
};
} // namespace despeckle

#endif
