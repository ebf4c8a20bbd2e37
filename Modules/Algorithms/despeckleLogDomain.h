#ifndef despeckleLogDomain_h
#define despeckleLogDomain_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Whether to filter the logarithm of the image, in which multiplicative speckle is additive. */
enum class LogarithmUse : std::uint8_t
{
  Automatic,
  On,
  Off
};

Parameter
LogarithmParameter(LogarithmUse & use, const std::string & automatic);

/** Prepares a method for log(value + offset), and wraps it in that and the inverse. The offset keeps zeros finite.
 *
 * The mean of logarithms lies below the logarithm of the mean. The default mode measures that loss and makes it up. */
AlgorithmPointer
PrepareInLogarithms(Survey & survey, const std::function<AlgorithmPointer(Survey &)> & prepare);
} // namespace despeckle

#endif
