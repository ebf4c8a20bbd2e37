#ifndef despeckleGlimpse_h
#define despeckleGlimpse_h

#include "despeckleJob.h"

namespace despeckle
{
/** A few consecutive frames of a result, small enough for a page of many. */
struct Glimpse
{
  /** Data URLs: before, after, the tissue, and what was removed, which is empty if there is no such view. */
  using Urls = std::array<std::string, 4>;

  std::vector<Urls> frames;
  /** Counted through all of the file's frames and slices. */
  Coordinate first{};
  Coordinate total{};
  bool       isOfVolume{};
  /** So many pixels each way became one. */
  Coordinate reduction{ 1 };
  /** The same for what was removed, which is stored without loss and so may have to be smaller. */
  Coordinate removedReduction{ 1 };
  /** The picture's width over its height. */
  double shape{ 1 };
};

/** Reads a run's files again, and finds their tissue as the run did. Errors are FileErrors. */
class Glimpser
{
public:
  /** It serves this record, and those of the other slices of its volume. */
  Glimpser(const Record & record, const JobOptions & options, Threads & threads);

  /** `budget` is for all the URLs, in bytes. */
  Glimpse
  Of(const Record & record, std::size_t budget) const;

private:
  Threads & m_Threads;
  Plan      m_Plan;
};
} // namespace despeckle

#endif
