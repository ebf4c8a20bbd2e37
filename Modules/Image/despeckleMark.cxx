#include "despeckleMark.h"

#include <cstdlib>

namespace despeckle
{
namespace
{
constexpr std::string_view Joint = "; before that: ";
constexpr std::string_view RecipeKey = "): recipe=";
constexpr std::string_view ZerosKey = " zeros=";
/** ITK cannot read a MetaImage that has a longer field than 500. */
constexpr std::size_t Longest = 400;
} // namespace

Mark::Mark(const std::string & release,
           const std::string & fingerprint,
           bool                isFiltered,
           const std::string & description)
  : m_Text((Key + (" " + release) + " (format 2" + std::string(RecipeKey) + fingerprint +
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

std::string
Mark::WordForZeros(std::uint64_t count)
{
  const std::string digits = std::to_string(count);
  return std::string(ZerosKey).append(RoomForZeros.size() - ZerosKey.size() - digits.size(), '0') + digits;
}

Mark
Mark::WithRoomForZeros(bool hasRoom) const
{
  Mark mark;
  mark.m_Text = m_Text.substr(0, m_Text.find(ZerosKey)) + std::string(hasRoom && *this ? RoomForZeros : "");
  return mark;
}

std::optional<std::uint64_t>
Mark::ZerosIn(const std::string & text)
{
  const std::size_t key = text.find(ZerosKey);
  return key == std::string::npos ? std::nullopt
                                  : std::optional(std::strtoull(&text[key + ZerosKey.size()], nullptr, 10));
}
} // namespace despeckle
