#include "despeckleCommands.h"

namespace despeckle
{
namespace
{
std::string
AllowedValues(const Parameter & parameter)
{
  std::string text = parameter.ListChoices("|");
  if (text.empty())
  {
    text = FormatNumber(parameter.GetLimits().lowest) + " to " + FormatNumber(parameter.GetLimits().highest);
  }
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
      list.push_back(ToJson(method));
      continue;
    }
    terminal.Print(method.name + ": " + method.summary);
    if (method.usesNetworks)
    {
      terminal.Print("  The built-in weights have the hash " + Weights().GetHash() + ".");
    }
    for (const Parameter & parameter : options.parameters)
    {
      terminal.Print("  " + parameter.GetName() + "=" + parameter.GetValue() + "  (" + AllowedValues(parameter) + ")");
      terminal.Print("      " + parameter.GetHelp());
    }
  }
  if (arguments.json)
  {
    terminal.PrintJson(list, 2);
  }
  return Success;
}
} // namespace despeckle
