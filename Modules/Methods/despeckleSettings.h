// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleSettings_h
#define despeckleSettings_h

#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSpeckleModel.h"
#include "despeckleWeights.h"

#include <map>

namespace despeckle
{
/** \class Settings
 * \brief A method, and all that a user can choose about it in every host.
 *
 * Each option is a member here and a row of Describe(). Its range, equality, the recipe, the command line, Slicer's
 * panels and Python's keywords follow from that row.
 *
 * \ingroup Despeckle
 */
struct Despeckle_EXPORT Settings
{
  /** A name that `despeckle methods` lists. Which method "auto" picks may improve from release to release. */
  std::string method{ Parameter::Automatic };
  /** The method's own, by their names. */
  std::map<std::string, std::string> parameters{};
  Look                               look{};
  Exam                               exam{};
  double                             strength{ 1 };
  /** The frames on each side that a clip's frame is averaged with. Below 0 leaves it to the method. */
  int  neighbours{ -1 };
  bool asPublished{};
  /** In place of measuring one. */
  std::optional<SpeckleModel> model{};
  Weights                     weights{};

  /** No option: a filter sets it, to get an output that says what its method did at each pixel. */
  bool wantsLabels{};

  /** The options. They read and set this very object, and must not outlive it. */
  Parameters
  Describe();

  /** One of those. Throws std::invalid_argument for a name that is not among them. */
  Parameter
  Option(const std::string & name);

  /** Sets an option as a user types it, which for a model or weights is the name of a file in UTF-8. Throws
   * std::invalid_argument for a wrong value, and std::runtime_error, naming the file, for a bad file. */
  void
  Set(const std::string & name, const std::string & text);

  /** For hosts whose users set one thing after another. The parameters of the method before are dropped; "auto" has
   * none, so any that were set under it are kept for this method. */
  void
  ChangeMethod(const std::string & name);

  /** Some for "auto", and none for a named method, unless they were set. */
  int
  NeighboursInUse() const;

  /** Throws std::invalid_argument, naming the option and its value. */
  void
  Verify() const;

  /** A line for each option, under the name of its setter in ITK and VTK. */
  void
  Print(std::ostream & stream, const std::string & indent) const;

  bool
  operator==(const Settings & other) const;
};
} // namespace despeckle

#endif
