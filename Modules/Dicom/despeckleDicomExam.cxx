#include "despeckleDicomExam.h"

#include "despeckleDicomTags.h"

namespace despeckle::dicom
{
namespace
{
// How words start. One that ends in a blank is a whole word.
constexpr std::array LungWords{ "LUNG", "PLEUR", "PNEUMOTHORA", "POUMON", "POLMONE", "POLMONI ", "LUS " };
/** These stand in the descriptions of hearts and breasts too. */
constexpr std::array ChestWords{ "CHEST", "THORAX", "TORAX", "TORACE", "PULM", "POLMON" };
constexpr std::array OrganWords{ "ABD",           "AORT",     "ARTER",   "BLADDER", "BREAST", "CARD",
                                 "CAROTID",       "ECHOCARD", "EPICARD", "FETAL",   "GYN",    "HEART",
                                 "KIDNEY",        "LIVER",    "MSK",     "MUSC",    "NERVE",  "OB ",
                                 "OBSTET",        "PELVI",    "PROSTAT", "RENAL",   "TEE ",   "THYROID",
                                 "TRANSTHORACIC", "TTE ",     "VALVE",   "VASC",    "VEIN",   "VENOUS" };

std::string
DescriptionsIn(DcmItem & dataset)
{
  std::string text;
  for (const DcmTagKey & tag : { DCM_BodyPartExamined,
                                 DCM_ImageType,
                                 DCM_ProcessingFunction,
                                 DCM_ProtocolName,
                                 DCM_ViewName,
                                 DCM_SeriesDescription,
                                 DCM_StudyDescription,
                                 DCM_PerformedProcedureStepDescription,
                                 DCM_CommentsOnThePerformedProcedureStep,
                                 DCM_RequestedProcedureDescription,
                                 DCM_ImageComments })
  {
    text += TextOf(&dataset, tag) + ' ';
  }
  for (const DcmTagKey & sequence : { DCM_AnatomicRegionSequence,
                                      DCM_PrimaryAnatomicStructureSequence,
                                      DCM_PerformedProtocolCodeSequence,
                                      DCM_ProcedureCodeSequence })
  {
    for (DcmItem * code : ItemsOf(&dataset, sequence))
    {
      text += TextOf(code, DCM_CodeMeaning) + ' ';
    }
  }
  return text;
}

/** In capitals, with a blank on each side of each word. Presets run their words together, as in "AdultLung2". */
std::string
WordsOf(const std::string & text)
{
  const auto  isSmall = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto  isCapital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  std::string words = " ";
  char        before = ' ';
  for (const char letter : text)
  {
    words += isCapital(letter) && isSmall(before) ? " " : "";
    words += isSmall(letter) ? static_cast<char>(letter - 'a' + 'A') : (isCapital(letter) ? letter : ' ');
    before = letter;
  }
  return words + ' ';
}
} // namespace

Hints::Names
ReadNamedOrgan(DcmItem & dataset)
{
  const std::string words = WordsOf(DescriptionsIn(dataset));
  const auto        hasAny = [&](const auto & starts) {
    return std::any_of(starts.begin(), starts.end(), [&](const char * start) {
      return words.find(std::string(" ") + start) != std::string::npos;
    });
  };
  if (hasAny(LungWords))
  {
    return Hints::Names::Lung;
  }
  if (hasAny(ChestWords))
  {
    return hasAny(OrganWords) ? Hints::Names::Nothing : Hints::Names::Lung;
  }
  return hasAny(OrganWords) ? Hints::Names::OtherOrgan : Hints::Names::Nothing;
}
} // namespace despeckle::dicom
