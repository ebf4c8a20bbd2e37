#ifndef itkComparisonFilterMacro_h
#define itkComparisonFilterMacro_h

#include "itkDespeckleImageFilter.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of types.
/** All of a comparison filter but its options' Set and Get. It has no published mode: its options can say as much. */
#define itkComparisonFilterMacro(thisClass, optionsType)                                  \
protected:                                                                                \
  thisClass() = default;                                                                  \
  ~thisClass() override = default;                                                        \
  despeckle::AlgorithmPointer Prepare(despeckle::Survey & survey) override                \
  {                                                                                       \
    if (survey.AsPublished())                                                             \
      throw std::invalid_argument("AsPublished is on, but this filter has no such mode"); \
    return m_Options.Prepare(survey);                                                     \
  }                                                                                       \
  despeckle::Parameters DescribeOptions() const override                                  \
  {                                                                                       \
    return m_Options.Describe();                                                          \
  }                                                                                       \
  bool IsPlanar() const override                                                          \
  {                                                                                       \
    return despeckle::IsPlanarMethod<optionsType>;                                        \
  }                                                                                       \
                                                                                          \
private:                                                                                  \
  mutable optionsType m_Options;                                                          \
                                                                                          \
public:                                                                                   \
  ITK_DISALLOW_COPY_AND_MOVE(thisClass);                                                  \
  using Self = thisClass;                                                                 \
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;                     \
  using Pointer = SmartPointer<Self>;                                                     \
  using ConstPointer = SmartPointer<const Self>;                                          \
  itkNewMacro(Self);                                                                      \
  itkOverrideGetNameOfClassMacro(thisClass)
// NOLINTEND(bugprone-macro-parentheses)

#endif
