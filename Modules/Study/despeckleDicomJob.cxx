#include "despeckleDicomJob.h"

#include "despeckleDicomAssembler.h"
#include "despeckleDicomResult.h"
#include "despeckleStacks.h"

#include <deque>

namespace despeckle
{
namespace
{
/** A clip goes straight through, and several frames are filtered and encoded at once. */
void
StreamClip(const Plan & plan, DicomResult & result, Threads & threads, const Progress & progress)
{
  result.Write(plan.GetMethod(), plan.GetLayout(), plan.GetExam(), plan.Notes(), [&](dicom::Writer & writer) {
    const Sink sink{ {},
                     [&](const PixelSpan & frame, const Sink::Bytes & encoded) { writer.Append(frame.first, encoded); },
                     [&](Coordinate time, const PixelSpan & frame) {
                       return writer.Encode(static_cast<unsigned>(time), frame.first);
                     },
                     LayoutOf(HeaderOf(*result.File()).format).type };
    FrameStream(plan).Run(sink, threads, progress);
  });
}

void
WriteVolumes(const std::vector<DicomScan> & scans,
             std::vector<DicomResult> &     results,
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
    // Volumes that differ in size still share one exam and one model.
    options.settings.exam = plans[0].GetExam().exam;
    const std::optional<SpeckleModel> & model = plan.Views()[0].chain.Model();
    if (model && model->HasSpeckle() && plan.Views().size() == 1 && plans.size() == 1)
    {
      options.settings.model = model;
    }
  }
  const Method &                 method = plans.empty() ? FindMethod(options.settings.method) : plans[0].GetMethod();
  const ExamDecision             exam = plans.empty() ? ExamDecision() : plans[0].GetExam();
  const std::vector<std::string> notes =
    plans.empty() ? std::vector<std::string>{ "no frame holds tissue intensities, so the pixels are unchanged" }
                  : plans[0].Notes();
  for (DicomResult & result : results)
  {
    if (result.IsWanted())
    {
      result.Write(method, plans.empty() ? Layout() : plans[0].GetLayout(), exam, notes, [&](dicom::Writer & writer) {
        assembler.AppendFrames(*result.File(), writer);
      });
    }
  }
}

/** One file, or the slices of one volume. */
std::vector<Record>
RunTogether(const std::vector<DicomPointer> & files,
            const Job &                       job,
            const JobOptions &                options,
            Threads &                         threads,
            const Progress &                  progress)
{
  const auto volume = files.size() > 1 ? std::make_shared<const std::vector<fs::path>>(job.inputs) : nullptr;
  std::vector<DicomResult> results;
  results.reserve(files.size());
  for (std::size_t k = 0; k < files.size(); ++k)
  {
    results.emplace_back(files[k], job.outputs[k], volume, job.resumes, options);
  }
  if (std::any_of(results.begin(), results.end(), [](const DicomResult & result) { return result.IsWanted(); }))
  {
    const std::vector<DicomScan> scans = JoinedInTime(ScansOf(files));
    const auto isStoredBefore = [](const DicomFrame & a, const DicomFrame & b) { return a.number < b.number; };
    const bool isClip = scans.size() == 1 && scans[0].placements.size() <= 1 &&
                        scans[0].slices.size() == HeaderOf(*files[0]).frameCount &&
                        std::is_sorted(scans[0].slices.begin(), scans[0].slices.end(), isStoredBefore) &&
                        options.thirdAxis != FilterOptions::ThirdAxis::Volume;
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
  std::transform(results.begin(), results.end(), records.begin(), std::mem_fn(&DicomResult::GetRecord));
  return records;
}

DicomPointer
OpenInput(const fs::path & path, Ledger & ledger)
{
  DicomPointer file = OpenDicom(path);
  RequireUltrasound(*file);
  ledger.NoteInput(file->GetStamp());
  return file;
}

/** Each slice is decoded first, so that a bad one is only a gap. */
std::vector<Record>
RunSeries(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  std::vector<Record>       records(job.inputs.size());
  std::vector<DicomPointer> files(job.inputs.size());
  std::vector<std::size_t>  sound;
  std::vector<double>       heights;
  for (std::size_t k = 0; k < files.size(); ++k)
  {
    try
    {
      files[k] = OpenInput(job.inputs[k], *options.ledger);
      const dicom::Header & header = HeaderOf(*files[k]);
      Blaming(job.inputs[k], [&] {
        files[k]->ReadFrame(0, dicom::Bytes(header.format.ByteCount()).data());
        heights.push_back(header.groups.at(0).placements.at(0).Height());
      });
      sound.push_back(k);
    }
    catch (const FileError & error)
    {
      records[k] = { job.inputs[k], {}, Record::Status::Failed, error.what() };
    }
  }
  const std::vector<Stack> stacks = StacksOf(heights);
  threads.ForEach(stacks.size(), [&](std::size_t number, std::size_t) {
    const Stack &             stack = stacks[number];
    Job                       part{ {}, {}, job.resumes };
    std::vector<DicomPointer> members;
    for (const std::size_t slice : stack.slices)
    {
      members.push_back(files[sound[slice]]);
      part.inputs.push_back(job.inputs[sound[slice]]);
      part.outputs.push_back(job.outputs[sound[slice]]);
    }
    const double              weight = static_cast<double>(members.size()) / static_cast<double>(files.size());
    const Progress            weighted = progress ? [&](double share) { progress(share * weight); } : Progress();
    const std::vector<Record> ofPart =
      RecordsOf(part, [&] { return RunTogether(members, part, options, threads, weighted); });
    for (std::size_t k = 0; k < members.size(); ++k)
    {
      Record & record = records[sound[stack.slices[k]]] = ofPart[k];
      record.notes.insert(
        record.notes.begin(), record.status == Record::Status::Done && !stack.note.empty() ? 1 : 0, stack.note);
    }
  });
  return records;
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
  if (job.inputs.size() > 1)
  {
    return RunSeries(job, options, threads, progress);
  }
  const DicomPointer file = OpenInput(job.inputs[0], *options.ledger);
  const auto &       making = file->GetIdentity().making;
  const bool         isSpared = making && making->changed != false && options.SparesResults();
  JobOptions         chosen = options;
  chosen.settings.strength = isSpared ? 0 : options.settings.strength;
  std::vector<Record> records = RunTogether({ file }, job, chosen, threads, progress);
  records[0].notes.insert(
    records[0].notes.end(), isSpared && records[0].status == Record::Status::Done ? 1 : 0, NotFilteredTwice);
  return records;
}
} // namespace despeckle
