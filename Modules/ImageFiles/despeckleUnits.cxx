#include "despeckleUnits.h"

#include "despeckleImageFormats.h"

#include <map>

namespace despeckle
{
namespace
{
using Sizes = std::map<std::string, double>;

double
SizeOf(const std::string & unit, const Sizes & plain, const Sizes & withPrefixes)
{
  // Micro comes in UTF-8 as its own sign or the Greek letter, in Latin-1, and as Java escapes either.
  static const Sizes prefixes{ { "", 1 },           { "d", 0.1 },         { "deci", 0.1 },      { "c", 1e-2 },
                               { "centi", 1e-2 },   { "m", 1e-3 },        { "milli", 1e-3 },    { "u", 1e-6 },
                               { "micro", 1e-6 },   { "\xC2\xB5", 1e-6 }, { "\xCE\xBC", 1e-6 }, { "\xB5", 1e-6 },
                               { "\\u00b5", 1e-6 }, { "\\u03bc", 1e-6 },  { "n", 1e-9 },        { "nano", 1e-9 } };
  const std::string  name = LowerCase(unit);
  const auto         isCalled = [&](const std::string & known) {
    return name == known || (known.size() > 2 && name == known + "s");
  };
  for (const auto & [known, size] : plain)
  {
    if (isCalled(known))
    {
      return size;
    }
  }
  for (const auto & [known, size] : withPrefixes)
  {
    for (const auto & [prefix, share] : prefixes)
    {
      if (isCalled(prefix + known))
      {
        return size * share;
      }
    }
  }
  return 0;
}
} // namespace

double
SecondsPer(const std::string & unit)
{
  return SizeOf(unit,
                { { "min", 60 }, { "minute", 60 }, { "h", 3600 }, { "hr", 3600 }, { "hour", 3600 } },
                { { "s", 1 }, { "sec", 1 }, { "second", 1 } });
}

double
MillimetresPer(const std::string & unit)
{
  return SizeOf(unit,
                { { "in", 25.4 }, { "inch", 25.4 }, { "inches", 25.4 }, { "micron", 1e-3 } },
                { { "m", 1e3 }, { "meter", 1e3 }, { "metre", 1e3 } });
}
} // namespace despeckle
