#include "despeckleDicomJob.h"

#include "despeckleDicomAssembler.h"
#include "despeckleRecipe.h"
#include "despeckleStagedOutput.h"
#include "despeckleUid.h"

#include <deque>

namespace despeckle
{
namespace
{
/** One file's result, from its UIDs to its record. */
class Result
{
public:
  Result(DicomPointer file, fs::path output, const Job & job, const JobOptions & options)
    : m_File(std::move(file))
    , m_Record{ m_File->Path(), std::move(output) }
    , m_Resumes(job.resumes)
    , m_Options(options)
    , m_Recipe(options)
    , m_Derivation(m_Recipe.Derive(*m_File, CircumstancesOfSeries(job.inputs.size())))
  {
    if (!options.overwrite && IsTaken(m_Record.output))
    {
      AcceptExisting();
    }
  }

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

  /** `fill` appends every frame to the writer. */
  void
  Write(const Method &                               method,
        const Layout &                               layout,
        const std::vector<std::string> &             notes,
        const std::function<void(dicom::Writer &)> & fill)
  {
    const dicom::Header & header = m_File->GetHeader();
    m_Derivation.description = m_Recipe.Describe(method, header.megahertz);
    StagedOutput  output(m_Record.output, *m_Options.ledger);
    const auto    compression = header.isCartesian ? dicom::Compression::None : m_Options.compression;
    dicom::Writer writer(
      *m_File, m_Derivation, compression, [&](const void * bytes, std::size_t count) { output.Write(bytes, count); });
    fill(writer);
    if (!output.Commit(m_Options.overwrite))
    {
      AcceptExisting();
      return;
    }
    m_Record.Describe(method, layout);
    m_Record.frames = header.frameCount;
    m_Record.notes = header.warnings;
    m_Record.notes.insert(m_Record.notes.end(), notes.begin(), notes.end());
    if (compression != m_Options.compression)
    {
      m_Record.notes.emplace_back(
        "Philips's Cartesian volumes have no compressed form, so the result is not compressed");
    }
  }

private:
  /** A rerun, or a run alongside, finds the very result that it would write. */
  void
  AcceptExisting()
  {
    if (!m_Resumes)
    {
      ThrowTaken(m_Record.output);
    }
    bool same = false;
    try
    {
      const DicomPointer existing = OpenDicom(m_Record.output);
      same = existing->GetIdentity().sopInstanceUid == m_Derivation.sopInstanceUid &&
             HeaderOf(*existing).frameCount == HeaderOf(*m_File).frameCount;
    }
    catch (const FileError &)
    {
      same = false;
    }
    if (!same)
    {
      ThrowOtherResult(m_Record.output);
    }
    m_Record.status = Record::Status::Skipped;
    m_Record.reason = "its result exists already";
  }

  DicomPointer       m_File;
  Record             m_Record;
  bool               m_Resumes;
  const JobOptions & m_Options;
  Recipe             m_Recipe;
  dicom::Derivation  m_Derivation;
};

/** A clip goes straight through, and several frames are filtered and encoded at once. */
void
StreamClip(const Plan & plan, Result & result, Threads & threads, const Progress & progress)
{
  result.Write(plan.GetMethod(), plan.GetLayout(), plan.Notes(), [&](dicom::Writer & writer) {
    const Sink sink{ {},
                     [&](const PixelSpan &, const Sink::Bytes & frame) { writer.Append(frame); },
                     [&](const PixelSpan & frame) { return writer.Encode(frame.first); },
                     plan.GetLayout().type };
    FrameStream(plan).Run(sink, threads, progress);
  });
}

void
WriteVolumes(const std::vector<DicomScan> & scans,
             std::vector<Result> &          results,
             JobOptions                     options,
             Threads &                      threads,
             const Progress &               progress)
{
  std::deque<Plan> plans;
  DicomAssembler   assembler;
  for (const DicomScan & scan : scans)
  {
    const Plan &   plan = plans.emplace_back(options.PlanFor(scan.ToSource(), threads));
    const Layout & layout = plan.GetLayout();
    // A clip comes here only if its frames are stored out of order, or among others.
    const auto depth =
      static_cast<Coordinate>(scan.placements.size() > 1 ? scan.placements.size() : scan.slices.size());
    const Coordinate frames = depth / layout.size[2];
    const double     weight = static_cast<double>(frames) / static_cast<double>(layout.frames * scans.size());
    assembler.Add(scan, depth, [&, depth, frames, weight](Coordinate time, const PixelSpan & slices) {
      FrameStream(plan, options.streamDivisions)
        .Run(SinkOf({ slices.Moved({ 0, 0, time * depth }) }, layout.size[2]),
             threads,
             progress ? [&](double share) { progress(share * weight); } : Progress(),
             Part{ layout.Whole().box, time * frames, (time + 1) * frames });
    });
    // Volumes that differ in size still share one model.
    const std::optional<SpeckleModel> & model = plan.Views()[0].treatment.Model();
    if (model && model->HasSpeckle() && plan.Views().size() == 1 && plans.size() == 1)
    {
      options.settings.model = model;
    }
  }
  const Method &                 method = plans.empty() ? FindMethod(options.settings.method) : plans[0].GetMethod();
  const std::vector<std::string> notes =
    plans.empty() ? std::vector<std::string>{ "no frame holds tissue intensities, so the pixels are unchanged" }
                  : plans[0].Notes();
  for (Result & result : results)
  {
    if (result.IsWanted())
    {
      result.Write(method, plans.empty() ? Layout() : plans[0].GetLayout(), notes, [&](dicom::Writer & writer) {
        assembler.AppendFrames(*result.File(), writer);
      });
    }
  }
}
} // namespace

std::string
WhyNotUltrasound(const dicom::Identity & identity)
{
  if (identity.isDirectory)
  {
    return "a DICOMDIR index";
  }
  if (!identity.isUltrasound)
  {
    return identity.modality.empty() ? "it names no modality"
                                     : "its modality is " + identity.modality + ", not ultrasound";
  }
  return identity.hasPixels || identity.isImageClass ? "" : "it holds no image";
}

void
RequireUltrasound(const dicom::File & file)
{
  const dicom::Identity & identity = file.GetIdentity();
  const std::string       reason = identity.isUnlabelledCapture ? "" : WhyNotUltrasound(identity);
  if (!reason.empty())
  {
    throw FileError(file.Path(),
                    identity.sopClassUid.empty() && !identity.hasPixels ? "the DICOM file is truncated" : reason);
  }
}

std::vector<Record>
RunDicomJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  std::vector<DicomPointer> files;
  std::vector<Result>       results;
  for (std::size_t k = 0; k < job.inputs.size(); ++k)
  {
    RequireUltrasound(*files.emplace_back(OpenDicom(job.inputs[k])));
    options.ledger->NoteInput(files.back()->GetStamp());
    results.emplace_back(files.back(), job.outputs[k], job, options);
  }
  if (std::any_of(results.begin(), results.end(), [](const Result & result) { return result.IsWanted(); }))
  {
    const std::vector<DicomScan> scans = JoinedInTime(ScansOf(files));
    const auto isStoredBefore = [](const DicomFrame & a, const DicomFrame & b) { return a.number < b.number; };
    const bool isClip = scans.size() == 1 && scans[0].placements.size() <= 1 &&
                        scans[0].slices.size() == HeaderOf(*files[0]).frameCount &&
                        std::is_sorted(scans[0].slices.begin(), scans[0].slices.end(), isStoredBefore) &&
                        options.thirdAxis != JobOptions::ThirdAxis::Volume;
    if (isClip)
    {
      StreamClip(options.PlanFor(scans[0].ToSource(), threads), results[0], threads, progress);
    }
    else
    {
      WriteVolumes(scans, results, options, threads, progress);
    }
  }
  std::vector<Record> records(results.size());
  std::transform(
    results.begin(), results.end(), records.begin(), [](const Result & result) { return result.GetRecord(); });
  return records;
}
} // namespace despeckle
