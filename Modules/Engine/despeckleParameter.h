// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleParameter_h
#define despeckleParameter_h

#include "despeckleNumbers.h"

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace despeckle
{
/** Describes one member of Settings or of a method's options, and reads and sets it.
 * The filters' checks, the command line and every other front end are derived from these. */
class Despeckle_EXPORT Parameter
{
public:
  enum class Kind
  {
    Integer,
    Number,
    Choice,
    /** "true" or "false". */
    Flag,
    /** What a user names by a file. It is set from the file's contents. */
    File
  };

  /** The value that leaves an option to the program. */
  static constexpr const char * Automatic = "auto";

  struct Limits
  {
    double lowest;
    double highest;
  };

  Parameter(std::string name, unsigned & value, Limits limits, std::string unit, std::string help);
  Parameter(std::string name, double & value, Limits limits, std::string unit, std::string help);
  Parameter(std::string name, std::string & value, std::vector<std::string> choices, std::string help);

  Parameter(std::string name, bool & value, std::string help);

  /** A whole number from 0 up, or Automatic, which is any below 0. */
  static Parameter
  OrAutomatic(std::string name, int & value, int highest, std::string unit, std::string help);

  /** `identify` gives a text that differs for any two values. `load` takes the file's contents. */
  static Parameter
  OfFile(std::string                         name,
         std::function<std::string()>        identify,
         std::function<void(std::istream &)> load,
         std::string                         help);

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
  /** As the program takes it: "--as-published". */
  std::string
  GetFlag() const;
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
  ListChoices(const char * separator) const;

  bool
  MayBeAutomatic() const
  {
    return m_MayBeAutomatic;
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
  Parameter(std::string name, Kind kind, std::string help);

  /** The number, or the place among the choices. */
  double
  Parse(const std::string & text, const std::string & name) const;

  std::string                         m_Name;
  Kind                                m_Kind{ Kind::Choice };
  std::string                         m_Unit;
  std::string                         m_Help;
  Limits                              m_Limits{};
  std::vector<std::string>            m_Choices;
  std::function<std::string()>        m_Get;
  std::function<void(double)>         m_Set;
  std::function<void(std::istream &)> m_Load;
  bool                                m_MayBeAutomatic{};
};

using Parameters = std::vector<Parameter>;

/** Null if there is none of this name. */
const Parameter *
FindParameter(const Parameters & parameters, const std::string & name);
} // namespace despeckle

#endif
