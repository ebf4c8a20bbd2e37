#ifndef despeckleStudyPlan_h
#define despeckleStudyPlan_h

#include "despeckleJob.h"

namespace despeckle
{
/** What a look at a file's header tells. */
struct StudyEntry
{
  enum class Kind
  {
    Dicom,
    Image,
    Settled
  };

  Kind        kind{ Kind::Settled };
  Record      record;
  bool        looksLikeDicom{};
  std::string volumeKey;
  double      height{};
};

/** A fault of the file goes into the record, and is not thrown. */
StudyEntry
Examine(const fs::path & input, const fs::path & output);

struct StudyPlan
{
  /** The files that need no work, each with its reason. */
  std::vector<Record> settled;
  std::vector<Job>    jobs;
};

/** It also clears away what killed runs left in the results' folders. */
StudyPlan
PlanStudy(std::vector<StudyEntry> entries, const fs::path & root, const JobOptions & options);
} // namespace despeckle

#endif
