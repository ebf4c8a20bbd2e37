#ifndef despeckleExamFollower_h
#define despeckleExamFollower_h

#include "despeckleExamDecision.h"
#include "despeckleLungNetwork.h"

namespace despeckle
{
/** Decides the exam of a live stream, whose probe may move from a heart to a lung and back. It spares a lung soon, and
 * lets go of one only after seconds, so that the picture never flickers. */
class ExamFollower
{
public:
  /** It is shown the first frame, and every so many after that. */
  static constexpr Coordinate Interval = 4;

  ExamFollower(Weights weights, Hints::Names named);

  /** `scan` is where the tissue is, and may be empty. */
  void
  Add(const Masked & frame, const Box & scan);

  /** The same, for a frame that the network has seen. */
  void
  Add(double logit);

  const ExamDecision &
  Decision() const
  {
    return m_Decision;
  }

private:
  Weights                  m_Weights;
  Hints::Names             m_Named;
  Box                      m_Scan;
  std::optional<Thumbnail> m_Before;
  double                   m_MeanLogit{};
  Coordinate               m_Looks{};
  Coordinate               m_LooksWithoutLung{};
  ExamDecision             m_Decision;
};
} // namespace despeckle

#endif
