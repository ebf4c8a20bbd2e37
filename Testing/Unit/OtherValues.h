#ifndef OtherValues_h
#define OtherValues_h

#include "despeckleSettings.h"

#include <algorithm>

namespace despeckle::test
{
/** For Settings::Set(): a value that an option allows, and does not have. */
inline std::string
OtherValueOf(const Parameter & option)
{
  const std::vector<std::string> & choices = option.GetChoices();
  if (option.GetKind() == Parameter::Kind::File)
  {
    return DESPECKLE_FORMATS "/version1." + option.GetName();
  }
  if (choices.empty())
  {
    const std::string highest = FormatNumber(option.GetLimits().highest);
    return highest != option.GetValue() ? highest : FormatNumber(option.GetLimits().lowest);
  }
  return choices[choices[0] == option.GetValue() ? 1 : 0];
}

/** The default settings with one option changed, for each option by its name. */
inline std::map<std::string, Settings>
EachOptionChanged()
{
  std::map<std::string, Settings> changed;
  Settings                        defaults;
  for (const Parameter & option : defaults.Describe())
  {
    changed[option.GetName()].Set(option.GetName(), OtherValueOf(option));
  }
  return changed;
}
} // namespace despeckle::test

#endif
