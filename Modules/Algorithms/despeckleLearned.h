#ifndef despeckleLearned_h
#define despeckleLearned_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
class Graph;

/** See itk::LearnedDespeckleImageFilter. The survey must have two dimensions. */
struct LearnedOptions
{
  static constexpr bool Planar = true;

  static Parameters
  Describe()
  {
    return {};
  }
  static AlgorithmPointer
  Prepare(Survey & survey);

  static const Graph &
  Network();

  /** Changes whenever the weights do. */
  static std::string
  ModelVersion();
};
} // namespace despeckle

#endif
