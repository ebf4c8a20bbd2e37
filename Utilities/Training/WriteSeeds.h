#ifndef WriteSeeds_h
#define WriteSeeds_h

#include "despeckleRandom.h"

#include <functional>
#include <iostream>
#include <vector>

namespace despeckle::training
{
template <typename T>
void
Write(const std::vector<T> & values)
{
  std::cout.write(reinterpret_cast<const char *>(values.data()),
                  static_cast<std::streamsize>(values.size() * sizeof(T)));
}

/** The whole of a program that writes one example for each seed. */
inline int
WriteSeeds(int count, char ** words, const std::function<void(Random &)> & writeOne)
try
{
  if (count != 3)
  {
    throw std::invalid_argument("its arguments are FIRST_SEED COUNT");
  }
  const unsigned long first = std::stoul(words[1]);
  for (unsigned long seed = first; seed < first + std::stoul(words[2]); ++seed)
  {
    Random random(seed);
    writeOne(random);
  }
  return std::cout.flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
} // namespace despeckle::training

#endif
