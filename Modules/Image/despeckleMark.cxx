#include "despeckleMark.h"

namespace despeckle
{
namespace
{
constexpr std::string_view Joint = "; before that: ";
constexpr std::string_view RecipeKey = "): recipe=";
/** ITK cannot read a MetaImage that has a longer field than 500. */
constexpr std::size_t Longest = 400;
} // namespace

Mark::Mark(const std::string & release,
           const std::string & fingerprint,
           bool                isFiltered,
           const std::string & description)
  : m_Text((Key + (" " + release) + " (format 1" + std::string(RecipeKey) + fingerprint +
            (isFiltered ? " filtered=yes " : " filtered=no ") + description)
             .substr(0, Longest))
{}

Mark
Mark::TakeFrom(std::string & field)
{
  Mark mark;
  if (field.rfind(Key, 0) == 0 && field.find(RecipeKey) != std::string::npos)
  {
    mark.m_Text = field.substr(0, field.find(Joint));
    field.erase(0, mark.m_Text.size() + Joint.size());
  }
  return mark;
}

std::string
Mark::Before(const std::string & field) const
{
  return m_Text + std::string(m_Text.empty() || field.empty() ? "" : Joint) + field;
}

std::string
Mark::Fingerprint() const
{
  const std::size_t key = m_Text.find(RecipeKey);
  const std::string rest = key == std::string::npos ? "" : m_Text.substr(key + RecipeKey.size());
  return rest.substr(0, rest.find(' '));
}

bool
Mark::IsFiltered() const
{
  return m_Text.find(" filtered=yes") != std::string::npos;
}
} // namespace despeckle
