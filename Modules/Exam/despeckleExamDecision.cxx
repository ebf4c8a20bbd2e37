#include "despeckleExamDecision.h"

namespace despeckle
{
std::optional<ExamDecision>
ExamDecision::WithoutPixels(Exam asked, Hints::Names named)
{
  if (asked != Exam::Automatic)
  {
    return { { asked, Basis::Option } };
  }
  if (named == Hints::Names::Lung)
  {
    return { { Exam::Lung, Basis::Header } };
  }
  return std::nullopt;
}

ExamDecision
ExamDecision::FromPixels(double logit, Hints::Names named)
{
  // A liver that keeps its speckle harms no one, so a doubt is enough. A header that names another organ is no veto,
  // since lungs are scanned with the presets for the heart and the abdomen.
  const double needed = named == Hints::Names::OtherOrgan ? 0 : -1;
  return { logit > needed ? Exam::Lung : Exam::General, Basis::Pixels };
}

const char *
ExamDecision::Name() const
{
  return IsLung() ? "lung" : "general";
}

const char *
ExamDecision::BasisName() const
{
  return std::array{ "default", "option", "header", "pixels" }[static_cast<std::size_t>(basis)];
}

std::string
ExamDecision::Text() const
{
  return std::string(Name()) + (basis == Basis::Default ? ", by " : ", by the ") + BasisName();
}

std::string
ExamDecision::Note() const
{
  const std::string spared = ", so the pixels are unchanged: lung sliding, A-lines and B-lines stay as they were";
  if (basis == Basis::Option)
  {
    return "the exam is lung" + spared;
  }
  return (basis == Basis::Header ? "the header names a lung" : "it looks like a lung") + spared +
         "; set exam to general to filter it";
}
} // namespace despeckle
