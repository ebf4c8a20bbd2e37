#include "despeckleRecipe.h"

#include "despeckleFingerprint.h"
#include "despecklePixelFiles.h"

#include <sstream>

namespace despeckle
{
namespace
{
std::string
FingerprintOfImage(const fs::path & path)
{
  std::string fingerprint = FingerprintOfFile(path);
  for (const fs::path & pixels : PixelFilesOf(path))
  {
    fingerprint = Fingerprint(fingerprint.append(FingerprintOfFile(pixels)));
  }
  return fingerprint;
}

/** Each word of a description, by what stands before its "=". */
std::map<std::string, std::string>
WordsOf(const std::string & description)
{
  std::map<std::string, std::string> words;
  std::istringstream                 text(description);
  for (std::string word; text >> word;)
  {
    words[word.substr(0, word.find('='))] = word;
  }
  return words;
}

/** A flag stands by its name, and a value that is no single word by its fingerprint. What is off or absent has none. */
std::string
WordFor(const Parameter & parameter)
{
  const std::string value = parameter.GetValue();
  if (parameter.GetKind() == Parameter::Kind::Flag)
  {
    return value == "true" ? " " + parameter.GetName() : "";
  }
  const bool isWord = value.find_first_of(" \n") == std::string::npos;
  return value.empty() ? "" : " " + parameter.GetName() + "=" + (isWord ? value : "md5:" + Fingerprint(value));
}
} // namespace

const char *
Release()
{
  return DESPECKLE_RELEASE;
}

std::string
WordsFor(Settings settings, const Method & used, double megahertz)
{
  settings.neighbours = settings.NeighboursInUse();
  settings.method = used.name;
  const MethodOptions own = OptionsFor(settings, used, megahertz);
  std::string         words;
  for (const Parameters & parameters : { settings.Describe(), own.parameters })
  {
    for (const Parameter & parameter : parameters)
    {
      words += WordFor(parameter);
    }
  }
  return words.substr(1);
}

Recipe::Recipe(const FilterOptions & options, const std::string & more)
  : Recipe(options.settings,
           options.maskMode,
           options.maskMode == Masking::Mode::Given ? FingerprintOfImage(options.maskFile) : "",
           options.thirdAxis,
           more)
{}

Recipe::Recipe(Settings                 settings,
               Masking::Mode            maskMode,
               const std::string &      maskFingerprint,
               FilterOptions::ThirdAxis thirdAxis,
               const std::string &      more)
  : m_Settings(std::move(settings))
  , m_Choices(" mask=")
{
  if (maskMode == Masking::Mode::Given)
  {
    m_Choices += "md5:" + maskFingerprint;
  }
  else
  {
    m_Choices += maskMode == Masking::Mode::None ? "none" : "auto";
  }
  if (thirdAxis != FilterOptions::ThirdAxis::Automatic)
  {
    m_Choices += thirdAxis == FilterOptions::ThirdAxis::Frames ? " frames" : " volume";
  }
  m_Choices += more;
}

std::string
Recipe::Describe(const Method & used, double megahertz, Exam decided) const
{
  Settings settings = m_Settings;
  settings.exam = settings.exam == Exam::Automatic ? decided : settings.exam;
  return WordsFor(settings, used, megahertz) + m_Choices;
}

Mark
Recipe::MarkFor(const std::optional<std::string> & sourceDigest, double megahertz, bool wasFiltered) const
{
  const std::string description = Describe(MethodOf(m_Settings), megahertz);
  return { Release(),
           sourceDigest ? Fingerprint(*sourceDigest + Release() + description) : "none",
           // An envelope still has its speckle.
           wasFiltered || (m_Settings.strength > 0 && !MethodOf(m_Settings).readsRadioFrequency),
           description };
}

bool
Recipe::WasAskedOf(const std::string & description) const
{
  std::vector<std::string> asked{ "mask", "frames", "volume", "compress" };
  Settings                 settings = m_Settings;
  for (const Parameter & option : settings.Describe())
  {
    const std::string value = option.GetValue();
    const bool        isLeftToRelease = value == Parameter::Automatic || value == Weights().GetHash();
    asked.insert(asked.end(), isLeftToRelease ? 0 : 1, option.GetName());
  }
  for (const auto & [name, value] : settings.parameters)
  {
    asked.push_back(name);
  }
  // A release that has no word for an option did what a named method does by default, in any exam.
  const Method & method = MethodOf(settings);
  Settings       earlier{ method.name };
  earlier.exam = Exam::General;
  auto ours = WordsOf(Describe(method));
  auto theirs = WordsOf(WordsFor(earlier, method) + " " + description);
  return std::all_of(asked.begin(), asked.end(), [&](const std::string & name) { return ours[name] == theirs[name]; });
}
} // namespace despeckle
