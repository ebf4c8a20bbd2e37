#include "despeckleNumbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <sstream>

namespace despeckle
{
std::string
FormatNumber(double value)
{
  std::array<char, 32> text{};
  return { text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr };
}

std::string
FormatNumbers(const std::vector<double> & values, const char * separator)
{
  std::string text;
  for (const double value : values)
  {
    // The sum turns -0 into 0.
    text += (text.empty() ? "" : separator) + FormatNumber(value + 0.0);
  }
  return text;
}

std::vector<double>
NumbersIn(std::string text)
{
  std::replace_if(
    text.begin(),
    text.end(),
    [](char letter) { return std::string_view(",()[]").find(letter) != std::string::npos; },
    ' ');
  std::istringstream  words(text);
  std::istringstream  parser;
  std::vector<double> numbers;
  parser.imbue(std::locale::classic());
  for (std::string word; words >> word;)
  {
    parser.clear();
    parser.str(word);
    double number = 0;
    numbers.push_back(parser >> number && parser.eof() ? number : NAN);
  }
  return numbers;
}

double
NumberIn(const std::string & text, double otherwise)
{
  const std::vector<double> numbers = NumbersIn(text);
  return !numbers.empty() && std::isfinite(numbers[0]) ? numbers[0] : otherwise;
}
} // namespace despeckle
