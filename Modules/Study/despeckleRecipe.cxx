#include "despeckleRecipe.h"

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
Recipe::MarkFor(double megahertz, bool wasFiltered) const
{
  const std::string description = Describe(m_Settings.Resolve(), megahertz);
  return {
    Release(), Fingerprint(Release() + description + m_Finder), wasFiltered || m_Settings.strength > 0, description
  };
}

dicom::Derivation
Recipe::Derive(const dicom::File & source, const std::string & circumstances) const
{
  const std::string description = Describe(FindMethod(m_Settings.method), 0);
  dicom::Derivation derivation = despeckle::Derive(source, description + m_Finder, circumstances);
  derivation.description = description;
  return derivation;
}

std::string
Recipe::Describe(const Method & used, double megahertz) const
{
  return m_Settings.Describe(used, megahertz) + m_Choices;
}

std::string
CircumstancesOfSeries(std::size_t files)
{
  return files > 1 ? "of " + std::to_string(files) + " slices" : "";
}
} // namespace despeckle
