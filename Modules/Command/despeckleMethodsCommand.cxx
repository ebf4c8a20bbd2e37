#include "despeckleCommands.h"

namespace despeckle
{
namespace
{
std::string
AllowedValues(const Parameter & parameter)
{
  std::string text;
  for (const std::string & choice : parameter.GetChoices())
  {
    text += (text.empty() ? "" : "|") + choice;
  }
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
    if (!method.modelVersion.empty())
    {
      terminal.Print("  Its weights are version " + method.modelVersion + ".");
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
