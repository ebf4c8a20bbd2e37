#include "despeckleDicomText.h"

#include <algorithm>
#include <cstdint>

namespace despeckle::dicom
{
namespace
{
/** Steps through the characters and escape sequences of PS3.5 6.1. DCMTK converts only some of those sets. */
class Stepper
{
public:
  Stepper(const std::string & text, const std::string & characterSet)
    : m_Text(text)
    , m_IsChinese(characterSet.rfind("GB", 0) == 0)
    , m_HasWideUpperHalf(characterSet.rfind("ISO 2022 IR 149", 0) == 0 || characterSet.rfind("ISO 2022 IR 58", 0) == 0)
    , m_ToLatin(characterSet.rfind("ISO 2022 IR 13", 0) == 0 && characterSet.rfind("ISO 2022 IR 138", 0) != 0
                  ? "\x1B(J"
                  : "\x1B(B")
  {}

  /** Returns the bytes that it has passed in all. */
  std::size_t
  Step()
  {
    const std::uint8_t first = At(0);
    std::size_t        count = 1;
    if (first == 0x1B)
    {
      while (At(count) >= 0x20 && At(count) <= 0x2F)
      {
        ++count;
      }
      const bool isLowerHalf = At(count - 1) == '(' || At(count - 1) == '$';
      (isLowerHalf ? m_HasWideLowerHalf : m_HasWideUpperHalf) = At(1) == '$';
      ++count;
    }
    else if (first < 0x80)
    {
      count = m_HasWideLowerHalf && first > ' ' ? 2 : 1;
    }
    else if (m_IsChinese || m_HasWideUpperHalf)
    {
      count = At(1) >= '0' && At(1) <= '9' ? 4 : 2;
    }
    else if (first >= 0xC0)
    {
      // Taken as UTF-8 whatever the header says. In a set of single bytes that only keeps a few letters together.
      while (count < 4 && (At(count) & 0xC0U) == 0x80)
      {
        ++count;
      }
    }
    return m_Place = std::min(m_Place + count, m_Text.size());
  }

  /** What must come before ASCII at this place. */
  std::string
  ToLatin() const
  {
    return m_HasWideLowerHalf ? m_ToLatin : "";
  }

private:
  std::uint8_t
  At(std::size_t offset) const
  {
    return m_Place + offset < m_Text.size() ? static_cast<std::uint8_t>(m_Text[m_Place + offset]) : 0;
  }

  const std::string & m_Text;
  bool                m_IsChinese;
  bool                m_HasWideLowerHalf{};
  bool                m_HasWideUpperHalf;
  const char *        m_ToLatin;
  std::size_t         m_Place{};
};
} // namespace

std::string
WithEnding(const std::string & text, const std::string & characterSet, const std::string & ending, std::size_t bytes)
{
  Stepper     stepper(text, characterSet);
  std::string longest = ending;
  for (std::size_t kept = 0; kept < std::min(text.size(), bytes);)
  {
    kept = stepper.Step();
    if (const std::string whole = text.substr(0, kept) + stepper.ToLatin() + ending; whole.size() <= bytes)
    {
      longest = whole;
    }
  }
  return longest;
}
} // namespace despeckle::dicom
