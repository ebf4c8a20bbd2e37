#include "despeckleExamFollower.h"

namespace despeckle
{
ExamFollower::ExamFollower(Weights weights, Hints::Names named)
  : m_Weights(std::move(weights))
  , m_Named(named)
{}

void
ExamFollower::Add(const Masked & frame, const Box & scan)
{
  if (scan.Empty())
  {
    return;
  }
  // Two thumbnails show motion only if they are of one box.
  if (10 * m_Scan.Intersection(scan).Count() < 9 * m_Scan.Union(scan).Count())
  {
    m_Scan = scan;
    m_Before.reset();
  }
  Thumbnail    now(frame, m_Scan);
  const double logit = LungLogit(m_Weights, now, m_Before ? *m_Before : now);
  m_Before = std::move(now);
  if (logit > NoEchoes)
  {
    Add(logit);
  }
}

void
ExamFollower::Add(double logit)
{
  constexpr Coordinate remembered = 4;
  // Five seconds, at 30 frames a second.
  constexpr Coordinate patience = 150 / Interval;
  constexpr double     hysteresis = 1;
  m_MeanLogit += (logit - m_MeanLogit) / static_cast<double>(std::min(++m_Looks, remembered));
  const ExamDecision latest = ExamDecision::FromPixels(m_MeanLogit + (m_Decision.IsLung() ? hysteresis : 0), m_Named);
  m_LooksWithoutLung = latest.IsLung() ? 0 : m_LooksWithoutLung + 1;
  if (!m_Decision.IsLung() || m_LooksWithoutLung > patience)
  {
    m_Decision = latest;
  }
}
} // namespace despeckle
