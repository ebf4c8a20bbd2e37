#ifndef despeckleVector_h
#define despeckleVector_h

#include <array>

namespace despeckle
{
constexpr double
Dot(const std::array<double, 3> & a, const std::array<double, 3> & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

constexpr std::array<double, 3>
Cross(const std::array<double, 3> & a, const std::array<double, 3> & b)
{
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}
} // namespace despeckle

#endif
