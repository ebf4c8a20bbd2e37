#ifndef despeckleMethods_h
#define despeckleMethods_h

#include "despeckleAlgorithm.h"
#include "despeckleEnvelope.h"
#include "despeckleSettings.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** A method's options, starting at their defaults. The parameters read and set them. */
struct MethodOptions
{
  Parameters                                parameters;
  std::function<AlgorithmPointer(Survey &)> prepare;
  /** Optional. An algorithm whose values say what the method did at each pixel. Its halo is within the method's. */
  std::function<AlgorithmPointer(Survey &)> prepareLabels{};
  /** For a method that makes B-mode of raw echoes, and then filters no further. */
  std::function<EnvelopeDetector(const EchoSamples &)> prepareDetector{};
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
  /** Whether it runs the trained networks. Given a picture's model, it filters a volume with that for pictures. */
  bool usesNetworks{};
  /** Whether it only makes B-mode of raw echoes. */
  bool readsRadioFrequency{};
};

/** Every method, with "auto" first. */
const std::vector<Method> &
Methods();

/** Throws std::invalid_argument, listing the names, for one that is not in the table. */
const Method &
FindMethod(const std::string & name);

/** The method that runs, which is never "auto". */
const Method &
MethodOf(const Settings & settings);

/** With the parameters set. `megahertz`, if above 0, stands in for a probe frequency that the user left open. */
MethodOptions
OptionsFor(const Settings & settings, const Method & chosen, double megahertz = 0);

/** Why a volume of this spacing is filtered slice by slice. It is empty if it is not. */
std::string
ReasonForSlices(const Settings & settings, const Survey::Spacing & spacing);

/** Fills in what the settings say of a survey, and makes that of a volume 2D if there is a reason. */
Survey
SurveyOf(const Settings & settings, Survey::Subject subject);

/** Whether the method does less to a scan that is already smooth. A published mode does only as it is told, and so does
 * a comparison filter of which a parameter is set. */
bool
FollowsRawness(const Settings & settings);
} // namespace despeckle

#endif
