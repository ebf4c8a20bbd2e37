#include "despeckleDicomResult.h"

#include "despeckleByteRange.h"

namespace despeckle
{
namespace
{
bool
HasLostItsEnd(const dicom::File & result, dicom::File & source)
{
  const std::uint64_t zeros = FinalZerosOf(ByteRange(result.Path()));
  if (const std::optional<std::uint64_t> & written = result.GetIdentity().making.value().finalZeros)
  {
    return zeros > *written;
  }
  // Formats 1 and 2 do not count them. But no filter turns a whole row's worth of the source's last pixels black.
  const dicom::Header & header = source.GetHeader();
  if (zeros < header.format.width)
  {
    return false;
  }
  dicom::Bytes frame(header.format.ByteCount());
  source.ReadFrame(header.frameCount - 1, frame.data());
  const auto covered = static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(zeros, frame.size()));
  return covered - std::count(frame.end() - covered, frame.end(), 0) > header.format.width;
}
} // namespace

DicomResult::DicomResult(DicomPointer                                 file,
                         fs::path                                     output,
                         std::shared_ptr<const std::vector<fs::path>> volume,
                         bool                                         resumes,
                         const JobOptions &                           options)
  : m_File(std::move(file))
  , m_Record{ m_File->Path(), std::move(output) }
  , m_Resumes(resumes)
  , m_Options(options)
  , m_Recipe(options, RecipeWordFor(options.compression))
  , m_Derivation(Derive(*m_File, m_Recipe))
{
  m_Derivation.making.slices = volume ? volume->size() : 1;
  m_Record.volume = std::move(volume);
  if (Succeeds([&] { options.ledger->RequireReplaceable(m_Record.output); }) && !options.overwrite &&
      IsTaken(m_Record.output))
  {
    Succeeds([&] { AcceptExisting(); });
  }
}

bool
DicomResult::Succeeds(const std::function<void()> & work)
{
  try
  {
    work();
    return true;
  }
  catch (const FileError & error)
  {
    m_Record = { m_Record.input, {}, Record::Status::Failed, error.what() };
    return false;
  }
}

void
DicomResult::Write(const Method &                               method,
                   const Layout &                               layout,
                   const ExamDecision &                         exam,
                   const std::vector<std::string> &             notes,
                   const std::function<void(dicom::Writer &)> & fill)
{
  const dicom::Header & header = m_File->GetHeader();
  m_Derivation.making.settings = m_Recipe.Describe(method, header.megahertz, exam.exam);
  StagedOutput  output(m_Record.output, { m_Record.input }, *m_Options.ledger);
  dicom::Writer writer(*m_File, m_Derivation, m_Options.compression, output);
  fill(writer);
  Succeeds([&] {
    if (!output.Commit(m_Options.overwrite))
    {
      AcceptExisting();
      return;
    }
    m_Record.Describe(method, layout);
    m_Record.exam = exam;
    m_Record.frames = header.frameCount;
    m_Record.changed = writer.HasChanged();
    for (const std::vector<std::string> * more : { &header.warnings, &notes, &writer.Notes() })
    {
      m_Record.notes.insert(m_Record.notes.end(), more->begin(), more->end());
    }
  });
}

std::string
DicomResult::WhyItStays(const dicom::Identity & existing) const
{
  const dicom::Making & ours = m_Derivation.making;
  if (!existing.making || existing.making->sourceUid != ours.sourceUid)
  {
    ThrowOtherResult(m_Record.output);
  }
  const dicom::Making & theirs = *existing.making;
  if (!theirs.sourceDigest.empty() && theirs.sourceDigest != ours.sourceDigest)
  {
    throw FileError(m_Record.output, "exists, but its source has changed since; give --overwrite to replace it");
  }
  if (theirs.release != ours.release && m_Recipe.WasAskedOf(theirs.settings))
  {
    return "its result exists already, from release " + theirs.release +
           "; give --overwrite to replace it with this release's, in a new series";
  }
  if (existing.seriesUid != m_Derivation.seriesUid)
  {
    ThrowOtherResult(m_Record.output);
  }
  if (theirs.slices == ours.slices)
  {
    return "its result exists already";
  }
  const auto company = [](std::size_t slices) {
    return slices > 1 ? "in a volume of " + std::to_string(slices) + " slices" : "alone";
  };
  return "its result exists already, filtered " + company(theirs.slices) + "; give --overwrite to filter it " +
         company(ours.slices);
}

void
DicomResult::AcceptExisting()
{
  if (!m_Resumes)
  {
    ThrowTaken(m_Record.output);
  }
  DicomPointer existing;
  try
  {
    existing = OpenDicom(m_Record.output);
    HeaderOf(*existing);
  }
  catch (const FileError &)
  {
    ThrowOtherResult(m_Record.output);
  }
  m_Record.reason = WhyItStays(existing->GetIdentity());
  if (HasLostItsEnd(*existing, *m_File))
  {
    ThrowLostEnd(m_Record.output);
  }
  m_Record.status = Record::Status::Skipped;
  m_Record.changed = existing->GetIdentity().making.value().changed;
}
} // namespace despeckle
