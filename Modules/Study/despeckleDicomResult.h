#ifndef despeckleDicomResult_h
#define despeckleDicomResult_h

#include "despeckleJob.h"
#include "despeckleUid.h"

namespace despeckle
{
/** One DICOM file's result, from its UIDs to its record. A name that it may not have is a failure in that record. */
class DicomResult
{
public:
  /** `volume` is null for a file that is filtered alone. */
  DicomResult(DicomPointer                                 file,
              fs::path                                     output,
              std::shared_ptr<const std::vector<fs::path>> volume,
              bool                                         resumes,
              const JobOptions &                           options);

  const DicomPointer &
  File() const
  {
    return m_File;
  }
  const Record &
  GetRecord() const
  {
    return m_Record;
  }
  bool
  IsWanted() const
  {
    return m_Record.status == Record::Status::Done;
  }

  /** `fill` appends every frame to the writer. What that throws is thrown on. */
  void
  Write(const Method &                               method,
        const Layout &                               layout,
        const ExamDecision &                         exam,
        const std::vector<std::string> &             notes,
        const std::function<void(dicom::Writer &)> & fill);

private:
  /** A rerun, or a run alongside, finds the very result that it would write. */
  void
  AcceptExisting();
  /** Throws a FileError if it may not. */
  std::string
  WhyItStays(const dicom::Identity & existing) const;
  bool
  Succeeds(const std::function<void()> & work);

  DicomPointer       m_File;
  Record             m_Record;
  bool               m_Resumes;
  const JobOptions & m_Options;
  Recipe             m_Recipe;
  dicom::Derivation  m_Derivation;
};
} // namespace despeckle

#endif
