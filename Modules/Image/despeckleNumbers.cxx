#include "despeckleNumbers.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <sstream>

namespace despeckle
{
namespace
{
std::string
Printed(double value, std::ios_base & (*notation)(std::ios_base &), int decimals)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << notation << std::setprecision(decimals) << value;
  return text.str();
}
} // namespace

// The text is that of std::to_chars, which macOS has only from 13.3.
std::string
FormatNumber(double value)
{
  if (!std::isfinite(value))
  {
    return std::isnan(value) ? "nan" : (value > 0 ? "inf" : "-inf");
  }
  using Limits = std::numeric_limits<double>;
  std::string scientific;
  for (int digits = Limits::digits10; digits <= Limits::max_digits10 && NumberIn(scientific, NAN) != value; ++digits)
  {
    scientific = Printed(value, std::scientific, digits - 1);
  }
  const std::size_t exponent = scientific.find('e');
  const std::size_t last = scientific.find_last_not_of('0', exponent - 1);
  const int         decimals = static_cast<int>(last - scientific.find('.'));
  const std::string fixed =
    Printed(value, std::fixed, std::max(decimals - std::stoi(scientific.substr(exponent + 1)), 0));
  scientific = Printed(value, std::scientific, decimals);
  return fixed.size() <= scientific.size() ? fixed : scientific;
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

std::string
WithDecimalPoints(std::string text)
{
  std::replace(text.begin(), text.end(), ',', '.');
  return text;
}

double
NumberIn(const std::string & text, double otherwise)
{
  const bool                isOneWord = text.find_first_of(" .([") == std::string::npos;
  const std::vector<double> numbers = NumbersIn(isOneWord ? WithDecimalPoints(text) : text);
  return !numbers.empty() && std::isfinite(numbers[0]) ? numbers[0] : otherwise;
}
} // namespace despeckle
