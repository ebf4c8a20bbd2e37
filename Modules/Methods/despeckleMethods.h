#ifndef despeckleMethods_h
#define despeckleMethods_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

#include <map>

namespace despeckle
{
/** A method's options, starting at their defaults. The parameters read and set them. */
struct MethodOptions
{
  Parameters                                parameters;
  std::function<AlgorithmPointer(Survey &)> prepare;
  /** Optional. An algorithm whose values say what the method did at each pixel. Its halo is within the method's. */
  std::function<AlgorithmPointer(Survey &)> prepareLabels{};

  /** Null if there is none of this name. */
  const Parameter *
  Find(const std::string & name) const;
};

/** A row of the table of methods. */
struct Method
{
  std::string                    name;
  std::string                    summary;
  bool                           hasPublishedMode;
  std::function<MethodOptions()> newOptions;
  /** Whether it filters a volume slice by slice. */
  bool isPlanar{};
  /** Of a trained model. */
  std::string modelVersion{};
  /** Whether it takes RF lines, and gives levels from 0 to 255. */
  bool readsRadioFrequency{};
};

/** Lets the input decide. Which method it picks may improve from release to release. */
constexpr const char * AutomaticMethod = "auto";

/** Every method, with "auto" first. */
const std::vector<Method> &
Methods();

/** Throws std::invalid_argument, listing the names, for one that is not in the table. */
const Method &
FindMethod(const std::string & name);

/** Reads and sets a look by its name. */
Parameter
LookParameter(Look & look);

std::string
NameOf(Look look);

/** A method and all that a user can choose about it. */
struct Settings
{
  std::string method{ AutomaticMethod };
  double      strength{ 1 };
  bool        asPublished{};
  /** By the names in the table. */
  std::map<std::string, std::string> parameters;
  /** In place of measuring one. */
  std::optional<SpeckleModel> model;
  bool                        wantsLabels{};
  Look                        look{};
  /** The frames on each side that a clip's frame is averaged with. Empty leaves it to the method. */
  std::optional<Coordinate> neighbours{};

  static constexpr Coordinate MostNeighbours = 16;

  /** Some for "auto", and none for a named method, unless they were set. */
  Coordinate
  NeighboursInUse() const;

  bool
  operator==(const Settings & other) const;

  /** Throws std::invalid_argument, naming the setting and its value. */
  void
  Verify() const;

  /** Why a volume of this spacing is filtered slice by slice. It is empty if it is not. */
  std::string
  ReasonForSlices(const Survey::Spacing & spacing) const;

  /** Fills in what the settings say of a survey, and makes that of a volume 2D if there is a reason. */
  Survey
  SurveyOf(Survey::Subject subject) const;

  /** The method that runs, which is never "auto". */
  const Method &
  Resolve() const;

  /** With the parameters set. `megahertz`, if above 0, stands in for a probe frequency that the user left open. */
  MethodOptions
  OptionsFor(const Method & chosen, double megahertz = 0) const;

  /** The method and every setting, the same for any way of writing them. */
  std::string
  Describe(const Method & chosen, double megahertz = 0) const;
};
} // namespace despeckle

#endif
