#ifndef despeckleParameter_h
#define despeckleParameter_h

#include "despeckleNumbers.h"

#include <functional>
#include <string>
#include <vector>

namespace despeckle
{
/** Describes one member of a method's options, and reads and sets it.
 * The filters' checks, the command line and every other front end are derived from these. */
class Parameter
{
public:
  enum class Kind
  {
    Integer,
    Number,
    Choice
  };

  struct Limits
  {
    double lowest;
    double highest;
  };

  Parameter(std::string name, unsigned & value, Limits limits, std::string unit, std::string help);
  Parameter(std::string name, double & value, Limits limits, std::string unit, std::string help);
  Parameter(std::string name, std::string & value, std::vector<std::string> choices, std::string help);

  /** A choice among a few numbers. */
  static Parameter
  OneOf(std::string name, unsigned & value, const std::vector<unsigned> & choices, std::string unit, std::string help);

  /** `choices` name the enumerators in their order. */
  template <typename TEnum, typename = std::enable_if_t<std::is_enum_v<TEnum>>>
  Parameter(std::string name, TEnum & value, const std::vector<std::string> & choices, std::string help)
    : m_Name(std::move(name))
    , m_Help(std::move(help))
    , m_Choices(choices)
    , m_Get([&value, choices] {
      const auto number = static_cast<std::size_t>(value);
      return number < choices.size() ? choices[number] : std::to_string(number);
    })
    , m_Set([&value](double number) { value = static_cast<TEnum>(static_cast<int>(number)); })
  {}

  /** In snake case. An ITK filter has the same words in camel case. */
  const std::string &
  GetName() const
  {
    return m_Name;
  }
  std::string
  GetCamelName() const;
  Kind
  GetKind() const
  {
    return m_Kind;
  }
  const std::string &
  GetUnit() const
  {
    return m_Unit;
  }
  const std::string &
  GetHelp() const
  {
    return m_Help;
  }
  const Limits &
  GetLimits() const
  {
    return m_Limits;
  }
  const std::vector<std::string> &
  GetChoices() const
  {
    return m_Choices;
  }
  std::string
  GetValue() const
  {
    return m_Get();
  }

  /** Throws std::invalid_argument, naming the parameter and the value, for text that is not allowed. */
  void
  SetValue(const std::string & text) const;

  /** Throws as SetValue() does, under the camel-case name. */
  void
  Verify(const std::string & text) const;

private:
  /** The number, or the place among the choices. */
  double
  Parse(const std::string & text, const std::string & name) const;

  std::string                  m_Name;
  Kind                         m_Kind{ Kind::Choice };
  std::string                  m_Unit;
  std::string                  m_Help;
  Limits                       m_Limits{};
  std::vector<std::string>     m_Choices;
  std::function<std::string()> m_Get;
  std::function<void(double)>  m_Set;
};

using Parameters = std::vector<Parameter>;
} // namespace despeckle

#endif
