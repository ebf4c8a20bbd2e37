#ifndef despeckleExamDecision_h
#define despeckleExamDecision_h

#include "despeckleChoices.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Whether a scan is treated as a lung, and why. docs/exams.md has the rules. */
struct ExamDecision
{
  enum class Basis : std::uint8_t
  {
    /** Nothing told of a lung, and the pixels were not asked. */
    Default,
    Option,
    Header,
    Pixels
  };

  /** Empty where it is left to the pixels. */
  static std::optional<ExamDecision>
  WithoutPixels(Exam asked, Hints::Names named);

  /** From the lung network's mean logit. */
  static ExamDecision
  FromPixels(double logit, Hints::Names named);

  bool
  IsLung() const
  {
    return exam == Exam::Lung;
  }
  /** "lung" or "general". */
  const char *
  Name() const;
  const char *
  BasisName() const;
  /** As "lung, by the header". */
  std::string
  Text() const;
  /** For a lung. */
  std::string
  Note() const;

  /** Never Automatic. */
  Exam  exam{ Exam::General };
  Basis basis{};
};
} // namespace despeckle

#endif
