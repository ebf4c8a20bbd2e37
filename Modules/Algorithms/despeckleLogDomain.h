#ifndef despeckleLogDomain_h
#define despeckleLogDomain_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
Parameter
LogarithmParameter(LogarithmUse & use, const std::string & automatic);

/** Prepares a method for log(value + offset), and wraps it in that and the inverse. The offset keeps zeros finite.
 *
 * The mean of logarithms lies below the logarithm of the mean. The default mode measures that loss and makes it up,
 * within the range of the pixels around. */
AlgorithmPointer
PrepareInLogarithms(Survey & survey, const std::function<AlgorithmPointer(Survey &)> & prepare);
} // namespace despeckle

#endif
