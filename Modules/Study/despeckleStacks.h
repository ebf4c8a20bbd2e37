#ifndef despeckleStacks_h
#define despeckleStacks_h

#include <string>
#include <vector>

namespace despeckle
{
/** Slices of a series that are filtered together: a volume, or one picture. */
struct Stack
{
  /** Places in the list of heights. */
  std::vector<std::size_t> slices;
  /** Why it is not the whole series as one volume, if it is not. */
  std::string note;
};

/** Evenly spaced slices are a volume. It closes over one or two that are missing, and ends at a wider gap. */
std::vector<Stack>
StacksOf(const std::vector<double> & heights);
} // namespace despeckle

#endif
