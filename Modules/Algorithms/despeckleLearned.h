#ifndef despeckleLearned_h
#define despeckleLearned_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
class Graph;

/** See itk::LearnedDespeckleImageFilter. */
struct LearnedOptions
{
  static Parameters
  Describe()
  {
    return {};
  }
  static AlgorithmPointer
  Prepare(Survey & survey);

  /** That for pictures. */
  static const Graph &
  Network();

  /** Changes whenever the weights of either network do. */
  static std::string
  ModelVersion();
};
} // namespace despeckle

#endif
