#ifndef despeckleRecipe_h
#define despeckleRecipe_h

#include "despeckleJob.h"

namespace despeckle
{
/** All that bears on a result's pixels, as it goes into the UIDs and the description of derived DICOM, and
 * into the mark of other results. */
class Recipe
{
public:
  /** `maskFingerprint` is for a given mask. `more` is what only ITK's users can choose. */
  Recipe(Settings              settings,
         Masking::Mode         maskMode,
         const std::string &   maskFingerprint,
         JobOptions::ThirdAxis thirdAxis,
         const std::string &   more = {});

  explicit Recipe(const JobOptions & options);

  /** For a result in another format. */
  Mark
  MarkFor(const fs::path & input, double megahertz, bool wasFiltered) const;

  /** The series goes by the method as it was asked for, so that it stays one where "auto" picks several. */
  dicom::Derivation
  Derive(const dicom::File & source, dicom::Compression compression) const;

  /** Whether another release, which wrote these settings, was asked for the same. Its defaults may differ. */
  bool
  WasAskedOf(const std::string & settings, dicom::Compression compression) const;

  std::string
  Describe(const Method & used, double megahertz, dicom::Compression compression = {}) const;

private:
  Settings    m_Settings;
  std::string m_Choices;
  /** Other weights find other tissue, so their results get other UIDs. */
  std::string m_Finder;
};
} // namespace despeckle

#endif
