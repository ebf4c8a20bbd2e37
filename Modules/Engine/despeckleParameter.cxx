#include "despeckleParameter.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace despeckle
{
Parameter::Parameter(std::string name, unsigned & value, Limits limits, std::string unit, std::string help)
  : m_Name(std::move(name))
  , m_Kind(Kind::Integer)
  , m_Unit(std::move(unit))
  , m_Help(std::move(help))
  , m_Limits(limits)
  , m_Get([&value] { return std::to_string(value); })
  , m_Set([&value](double number) { value = static_cast<unsigned>(number); })
{}

Parameter::Parameter(std::string name, double & value, Limits limits, std::string unit, std::string help)
  : m_Name(std::move(name))
  , m_Kind(Kind::Number)
  , m_Unit(std::move(unit))
  , m_Help(std::move(help))
  , m_Limits(limits)
  , m_Get([&value] { return FormatNumber(value); })
  , m_Set([&value](double number) { value = number; })
{}

Parameter::Parameter(std::string name, std::string & value, std::vector<std::string> choices, std::string help)
  : m_Name(std::move(name))
  , m_Help(std::move(help))
  , m_Choices(std::move(choices))
  , m_Get([&value] { return value; })
  , m_Set([&value, all = m_Choices](double number) { value = all[static_cast<std::size_t>(number)]; })
{}

Parameter::Parameter(std::string name, Kind kind, std::string help)
  : m_Name(std::move(name))
  , m_Kind(kind)
  , m_Help(std::move(help))
{}

Parameter::Parameter(std::string name, bool & value, std::string help)
  : m_Name(std::move(name))
  , m_Kind(Kind::Flag)
  , m_Help(std::move(help))
  , m_Choices{ "false", "true" }
  , m_Get([&value] { return value ? "true" : "false"; })
  , m_Set([&value](double place) { value = place > 0; })
{}

Parameter
Parameter::OrAutomatic(std::string name, int & value, int highest, std::string unit, std::string help)
{
  Parameter parameter(std::move(name), Kind::Integer, std::move(help));
  parameter.m_Unit = std::move(unit);
  parameter.m_Limits = { 0, static_cast<double>(highest) };
  parameter.m_MayBeAutomatic = true;
  parameter.m_Get = [&value] { return value < 0 ? Automatic : std::to_string(value); };
  parameter.m_Set = [&value](double number) { value = static_cast<int>(number); };
  return parameter;
}

Parameter
Parameter::OfFile(std::string                         name,
                  std::function<std::string()>        identify,
                  std::function<void(std::istream &)> load,
                  std::string                         help)
{
  Parameter parameter(std::move(name), Kind::File, std::move(help));
  parameter.m_Get = std::move(identify);
  parameter.m_Load = std::move(load);
  return parameter;
}

Parameter
Parameter::OneOf(std::string                   name,
                 unsigned &                    value,
                 const std::vector<unsigned> & choices,
                 std::string                   unit,
                 std::string                   help)
{
  Parameter parameter(std::move(name), value, {}, std::move(unit), std::move(help));
  parameter.m_Kind = Kind::Choice;
  for (const unsigned choice : choices)
  {
    parameter.m_Choices.push_back(std::to_string(choice));
  }
  parameter.m_Set = [&value, choices](double place) { value = choices[static_cast<std::size_t>(place)]; };
  return parameter;
}

std::string
Parameter::GetCamelName() const
{
  std::string camel;
  for (std::size_t k = 0; k < m_Name.size(); ++k)
  {
    if (m_Name[k] != '_')
    {
      camel += k == 0 || m_Name[k - 1] == '_' ? static_cast<char>(std::toupper(m_Name[k])) : m_Name[k];
    }
  }
  return camel;
}

std::string
Parameter::GetFlag() const
{
  std::string flag = "--" + m_Name;
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

std::string
Parameter::ListChoices(const char * separator) const
{
  std::string list;
  for (const std::string & choice : m_Choices)
  {
    list += (list.empty() ? "" : separator) + choice;
  }
  return list;
}

double
Parameter::Parse(const std::string & text, const std::string & name) const
{
  if (m_MayBeAutomatic && text == Automatic)
  {
    return -1;
  }
  std::string allowed;
  if (!m_Choices.empty())
  {
    const auto found = std::find(m_Choices.begin(), m_Choices.end(), text);
    if (found != m_Choices.end())
    {
      return static_cast<double>(found - m_Choices.begin());
    }
    allowed = "one of " + ListChoices(", ");
  }
  else
  {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    double number = 0;
    if (stream >> number && stream.eof() && number >= m_Limits.lowest && number <= m_Limits.highest &&
        (m_Kind == Kind::Number || number == std::floor(number)))
    {
      return number;
    }
    allowed = std::string(m_Kind == Kind::Integer ? "a whole number" : "a number") + " from " +
              FormatNumber(m_Limits.lowest) + " to " + FormatNumber(m_Limits.highest);
  }
  throw std::invalid_argument(name + " is \"" + text + "\", but must be " + allowed);
}

void
Parameter::SetValue(const std::string & text) const
{
  if (m_Kind == Kind::File)
  {
    std::istringstream contents(text);
    m_Load(contents);
  }
  else
  {
    m_Set(Parse(text, m_Name));
  }
}

void
Parameter::Verify(const std::string & text) const
{
  if (m_Kind != Kind::File)
  {
    Parse(text, GetCamelName());
  }
}

const Parameter *
FindParameter(const Parameters & parameters, const std::string & name)
{
  const auto found = std::find_if(
    parameters.begin(), parameters.end(), [&](const Parameter & parameter) { return parameter.GetName() == name; });
  return found == parameters.end() ? nullptr : &*found;
}
} // namespace despeckle
