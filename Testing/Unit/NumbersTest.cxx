#include "despeckleNumbers.h"
#include "despeckleRandom.h"

#include <gtest/gtest.h>

#include <array>
#include <charconv>
#include <cmath>

namespace despeckle::test
{
namespace
{
// Settings are written with these, and a result's fingerprint must not depend on the system or the release.
TEST(Numbers, TheTextIsTheStandardLibrarysShortest)
{
#ifdef __cpp_lib_to_chars
  std::vector<double> values{ 0, -0.0, 1, 10, 1e4, 1e5, 120000, 1e9, 1e-3, 1e-4, 0.00012, 0.1 + 0.2, 1e22, 1e23 };
  values.insert(values.end(), { INFINITY, -INFINITY, NAN });
  Random random(3);
  for (int k = 0; k < 2000; ++k)
  {
    const double value = random.Uniform(-1, 1) * std::pow(10.0, random.Uniform(-25, 25));
    values.insert(values.end(), { value, static_cast<float>(value), std::round(value * 1000) / 1000 });
  }
  for (const double value : values)
  {
    std::array<char, 32> text{};
    ASSERT_EQ(FormatNumber(value), std::string(text.data(), std::to_chars(text.data(), &text.back(), value).ptr));
  }
#else
  GTEST_SKIP() << "This standard library has no std::to_chars for doubles.";
#endif
}
} // namespace
} // namespace despeckle::test
