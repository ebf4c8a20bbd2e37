#include "despeckleSettings.h"

#include "despeckleMethods.h"
#include "despeckleOptionFile.h"

#include <ostream>

namespace despeckle
{
namespace
{
std::vector<std::string>
MethodNames()
{
  std::vector<std::string> names(Methods().size());
  std::transform(Methods().begin(), Methods().end(), names.begin(), std::mem_fn(&Method::name));
  return names;
}

std::vector<std::string>
ValuesOf(Settings settings)
{
  const Parameters         options = settings.Describe();
  std::vector<std::string> values(options.size());
  std::transform(options.begin(), options.end(), values.begin(), std::mem_fn(&Parameter::GetValue));
  return values;
}
} // namespace

Parameters
Settings::Describe()
{
  return {
    { "method",
      method,
      MethodNames(),
      "One of those that `despeckle methods` lists. auto picks the best for the input." },
    { "look",
      look,
      { "clean", "natural" },
      "clean is for algorithms and rendering; natural, for reading, keeps some of the texture." },
    { "exam",
      exam,
      { "auto", "lung", "general" },
      "A lung is left as it is, since its moving speckle is a finding. auto tells one by the header or the pixels." },
    { "strength", strength, { 0, 2 }, "", "0 returns the input, 1 is the measured optimum, and up to 2 smooths more." },
    Parameter::OrAutomatic("neighbours",
                           neighbours,
                           16,
                           "",
                           "The frames on each side that a clip's frame is averaged with, along the motion. Unless it "
                           "is set, it is 4 for the method auto, and otherwise 0."),
    { "as_published", asPublished, "Follow the method's paper, which assumes white noise." },
    Parameter::OfFile(
      "model",
      [this] { return model ? SavedText(*model) : ""; },
      [this](std::istream & file) { model = SpeckleModel::Load(file); },
      "A saved speckle model, in place of measuring one."),
    Parameter::OfFile(
      "weights",
      [this] { return weights.GetHash(); },
      [this](std::istream & file) { weights = Weights::Load(file); },
      "A weights file, whose trained networks take the place of the built-in ones."),
  };
}

Parameter
Settings::Option(const std::string & name)
{
  const Parameters  options = Describe();
  const Parameter * option = FindParameter(options, name);
  if (option == nullptr)
  {
    throw std::invalid_argument("there is no option \"" + name + "\"");
  }
  return *option;
}

void
Settings::Set(const std::string & name, const std::string & text)
{
  if (const Parameter option = Option(name); option.GetKind() == Parameter::Kind::File)
  {
    LoadOptionFile(option, std::filesystem::u8path(text));
  }
  else
  {
    option.SetValue(text);
  }
}

void
Settings::ChangeMethod(const std::string & name)
{
  if (name != method && method != Parameter::Automatic)
  {
    parameters.clear();
  }
  method = name;
}

int
Settings::NeighboursInUse() const
{
  const int ofMethod = method == Parameter::Automatic ? 4 : 0;
  return neighbours < 0 ? ofMethod : neighbours;
}

void
Settings::Verify() const
{
  Settings copy = *this;
  for (const Parameter & option : copy.Describe())
  {
    if (option.GetKind() != Parameter::Kind::File)
    {
      option.SetValue(option.GetValue());
    }
  }
  const Method & chosen = FindMethod(method);
  if (asPublished && !chosen.hasPublishedMode)
  {
    throw std::invalid_argument("the method " + method + " has no published mode; name one that has");
  }
  OptionsFor(*this, chosen);
}

void
Settings::Print(std::ostream & stream, const std::string & indent) const
{
  Settings copy = *this;
  for (const Parameter & option : copy.Describe())
  {
    const std::string value = option.GetValue();
    const bool        isLine = value.find('\n') == std::string::npos;
    stream << indent << option.GetCamelName() << ": " << (value.empty() ? "(none)" : (isLine ? value : "(set)"))
           << '\n';
  }
}

bool
Settings::operator==(const Settings & other) const
{
  return parameters == other.parameters && wantsLabels == other.wantsLabels && ValuesOf(*this) == ValuesOf(other);
}
} // namespace despeckle
