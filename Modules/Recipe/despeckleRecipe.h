#ifndef despeckleRecipe_h
#define despeckleRecipe_h

#include "despeckleFilterOptions.h"

namespace despeckle
{
/** As "1.2.3". */
const char *
Release();

/** The method, every option and every parameter as words, the same for any way of writing them. `megahertz` is the
 * probe's, if it is known. */
std::string
WordsFor(Settings settings, const Method & used, double megahertz = 0);

/** All that bears on a result's pixels, as it goes into the UIDs and the description of derived DICOM, and
 * into the mark of other results. */
class Recipe
{
public:
  /** `maskFingerprint` is for a given mask. `more` is words for what only some hosts and formats have. */
  Recipe(Settings                 settings,
         Masking::Mode            maskMode,
         const std::string &      maskFingerprint,
         FilterOptions::ThirdAxis thirdAxis,
         const std::string &      more = {});

  explicit Recipe(const FilterOptions & options, const std::string & more = {});

  const Settings &
  GetSettings() const
  {
    return m_Settings;
  }

  /** `decided` takes the place of an exam that was left to the program. */
  std::string
  Describe(const Method & used, double megahertz = 0, Exam decided = Exam::Automatic) const;

  /** For a result that is not DICOM. With no digest of its source, a rerun takes it for no result of its own. */
  Mark
  MarkFor(const std::optional<std::string> & sourceDigest, double megahertz, bool wasFiltered) const;

  /** Whether another release, which wrote this description, was asked for the same. Its own choices may differ. */
  bool
  WasAskedOf(const std::string & description) const;

private:
  Settings    m_Settings;
  std::string m_Choices;
};
} // namespace despeckle

#endif
