#include "despeckleCommands.h"

namespace despeckle
{
namespace
{
Json
ToJson(const Parameter & parameter)
{
  const bool isChoice = parameter.GetKind() == Parameter::Kind::Choice;
  Json       json{ { "name", parameter.GetName() },
             { "type", std::array{ "integer", "number", "choice" }[static_cast<std::size_t>(parameter.GetKind())] },
             { "unit", parameter.GetUnit() },
             { "default", isChoice ? Json(parameter.GetValue()) : Json::parse(parameter.GetValue()) } };
  if (isChoice)
    json["choices"] = parameter.GetChoices();
  else
    json["range"] = { Json::parse(FormatNumber(parameter.GetLimits().lowest)),
                      Json::parse(FormatNumber(parameter.GetLimits().highest)) };
  json["help"] = parameter.GetHelp();
  return json;
}

std::string
AllowedValues(const Parameter & parameter)
{
  std::string text;
  for (const std::string & choice : parameter.GetChoices())
    text += (text.empty() ? "" : "|") + choice;
  if (text.empty())
    text = FormatNumber(parameter.GetLimits().lowest) + " to " + FormatNumber(parameter.GetLimits().highest);
  return parameter.GetUnit().empty() ? text : text + " " + parameter.GetUnit();
}
} // namespace

ExitStatus
MethodsCommand(const Arguments & arguments, Terminal & terminal)
{
  Json list = Json::array();
  for (const Method & method : Methods())
  {
    const MethodOptions options = method.newOptions();
    if (arguments.json)
    {
      Json & entry = list.emplace_back(Json{ { "name", method.name },
                                             { "summary", method.summary },
                                             { "as_published", method.hasPublishedMode },
                                             { "parameters", Json::array() } });
      for (const Parameter & parameter : options.parameters)
        entry["parameters"].push_back(ToJson(parameter));
      continue;
    }
    terminal.Print(method.name + ": " + method.summary);
    for (const Parameter & parameter : options.parameters)
    {
      terminal.Print("  " + parameter.GetName() + "=" + parameter.GetValue() + "  (" + AllowedValues(parameter) + ")");
      terminal.Print("      " + parameter.GetHelp());
    }
  }
  if (arguments.json)
    terminal.PrintJson(list, 2);
  return Success;
}
} // namespace despeckle
