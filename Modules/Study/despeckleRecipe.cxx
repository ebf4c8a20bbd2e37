#include "despeckleRecipe.h"

#include "despeckleDicomDigest.h"
#include "despecklePixelFiles.h"
#include "despeckleUid.h"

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
  std::map<std::string, std::string> words{ { "look", "look=clean" } };
  std::istringstream                 text(description);
  for (std::string word; text >> word;)
  {
    words[word.substr(0, word.find('='))] = word;
  }
  return words;
}
} // namespace

Recipe::Recipe(const JobOptions & options)
  : Recipe(options.settings,
           options.maskMode,
           options.maskMode == Masking::Mode::Given ? FingerprintOfImage(options.maskFile) : "",
           options.thirdAxis)
{}

Recipe::Recipe(Settings              settings,
               Masking::Mode         maskMode,
               const std::string &   maskFingerprint,
               JobOptions::ThirdAxis thirdAxis,
               const std::string &   more)
  : m_Settings(std::move(settings))
  , m_Choices(" mask=")
  , m_Finder(maskMode == Masking::Mode::Automatic && FindsTissue(m_Settings) ? " finder=" + FinderVersion() : "")
{
  if (maskMode == Masking::Mode::Given)
  {
    m_Choices += "md5:" + maskFingerprint;
  }
  else
  {
    m_Choices += maskMode == Masking::Mode::None ? "none" : "auto";
  }
  if (thirdAxis != JobOptions::ThirdAxis::Automatic)
  {
    m_Choices += thirdAxis == JobOptions::ThirdAxis::Frames ? " frames" : " volume";
  }
  if (m_Settings.model)
  {
    std::ostringstream model;
    m_Settings.model->Save(model);
    m_Choices += " model=md5:" + Fingerprint(model.str());
  }
  m_Choices += " look=" + NameOf(m_Settings.look) + more;
}

Mark
Recipe::MarkFor(const fs::path & input, double megahertz, bool wasFiltered) const
{
  const std::string description = Describe(m_Settings.Resolve(), megahertz);
  dicom::Digest     digest;
  digest.AddFile(input);
  for (const fs::path & pixels : PixelFilesOf(input))
  {
    digest.AddFile(pixels);
  }
  return {
    Release(), digest.Add(Release() + description + m_Finder).Hex(), wasFiltered || m_Settings.strength > 0, description
  };
}

dicom::Derivation
Recipe::Derive(const dicom::File & source, dicom::Compression compression) const
{
  return despeckle::Derive(
    source, Describe(FindMethod(m_Settings.method), 0, compression) + m_Finder, NameOf(m_Settings.look));
}

bool
Recipe::WasAskedOf(const std::string & settings, dicom::Compression compression) const
{
  std::vector<std::string> asked{ "strength", "as_published", "mask", "frames", "volume", "model", "look", "compress" };
  asked.insert(asked.end(), m_Settings.method == AutomaticMethod ? 0 : 1, "method");
  asked.insert(asked.end(), m_Settings.neighbours ? 1 : 0, "neighbours");
  for (const auto & [name, value] : m_Settings.parameters)
  {
    asked.push_back(name);
  }
  auto ours = WordsOf(Describe(m_Settings.Resolve(), 0, compression));
  auto theirs = WordsOf(settings);
  return std::all_of(asked.begin(), asked.end(), [&](const std::string & name) { return ours[name] == theirs[name]; });
}

std::string
Recipe::Describe(const Method & used, double megahertz, dicom::Compression compression) const
{
  // The other kinds of compression leave the pixels as they are.
  const char * compress = compression == dicom::Compression::Same ? " compress=same" : "";
  return m_Settings.Describe(used, megahertz) +
         (compression == dicom::Compression::Jpeg ? " compress=jpeg" : compress) + m_Choices;
}
} // namespace despeckle
