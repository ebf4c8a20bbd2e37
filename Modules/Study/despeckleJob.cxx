#include "despeckleJob.h"

#include "despeckleDicomJob.h"
#include "despeckleImageReader.h"
#include "despeckleImageWriter.h"
#include "despecklePixelFiles.h"

namespace despeckle
{
namespace
{
Record
RunToImage(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  const fs::path & output = job.outputs[0];
  Record           record{ job.inputs[0], output };
  const auto       existing = [&] {
    if (!job.resumes)
    {
      ThrowTaken(output);
    }
    return Record{ record.input, output, Record::Status::Skipped, "its result exists already" };
  };
  DicomPointer file;
  if (!options.overwrite && IsTaken(output))
  {
    return existing();
  }
  const Source source = OpenSource(record.input, *options.ledger, file);
  if (options.compression != dicom::Compression::None && !job.resumes)
  {
    throw FileError(output, "RLE and JPEG-LS are for DICOM results only");
  }
  Source result = source;
  result.layout.type = ResultTypeOf(source.layout, options.settings);
  ImageWriter writer(output, result, *options.ledger);
  const Plan  plan = options.PlanFor(source, threads);
  FrameStream(plan, options.streamDivisions).Run(writer.AsSink(), threads, progress);
  if (!writer.Commit(options.overwrite))
  {
    return existing();
  }

  record.method = plan.GetMethod().name;
  record.frames = source.layout.StackSize()[2];
  record.notes = plan.Notes();
  if (file)
  {
    record.notes.insert(record.notes.end(), file->GetHeader().warnings.begin(), file->GetHeader().warnings.end());
  }
  if (file && !file->GetHeader().calibrated)
  {
    record.notes.emplace_back("the source has no calibration, so the result's spacing is not in mm");
  }
  return record;
}

std::vector<Record>
Run(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  NoteImage(options.maskFile, *options.ledger);
  for (const fs::path & input : job.inputs)
  {
    Blaming(input, [&] { RequireReadable(input); });
    NoteImage(input, *options.ledger);
  }
  for (const fs::path & output : job.outputs)
  {
    RequireImageReplaceable(output, *options.ledger);
  }
  // In a study the names are the scanner's, and say nothing of the format that the user wants.
  if (dicom::LooksLikeDicom(job.inputs[0]) && (job.resumes || FormatByName(job.outputs[0]) == nullptr))
  {
    return RunDicomJob(job, options, threads, progress);
  }
  return { RunToImage(job, options, threads, progress) };
}
} // namespace

void
JobOptions::SetMask(const std::string & mask)
{
  const bool isFile = mask != "auto" && mask != "none";
  maskFile = isFile ? mask : "";
  maskMode = mask == "auto" ? Masking::Mode::Automatic : Masking::Mode::None;
  maskMode = isFile ? Masking::Mode::Given : maskMode;
}

void
JobOptions::SetCompression(const std::string & name)
{
  if (name != "rle" && name != "jpeg-ls")
  {
    throw std::invalid_argument("compress is \"" + name + "\", but must be rle or jpeg-ls");
  }
  compression = name == "rle" ? dicom::Compression::Rle : dicom::Compression::JpegLs;
}

Source
JobOptions::WithThirdAxis(const Source & source) const
{
  if (thirdAxis == ThirdAxis::Frames)
  {
    return Regrouped(source, 1);
  }
  const bool stacks = thirdAxis == ThirdAxis::Volume && !source.layout.IsVolume();
  return stacks ? Regrouped(source, source.layout.frames) : source;
}

Masking
JobOptions::MaskingFor(const Source & source) const
{
  if (maskMode != Masking::Mode::Given)
  {
    return { maskMode };
  }
  Source mask = OpenImage(maskFile, *ledger);
  // One whole slice serves all, even if it was saved as a volume.
  if (mask.layout.StackSize() == Index{ source.layout.size[0], source.layout.size[1], 1 })
  {
    mask.geometry.dimensions = 2;
  }
  // These are what a file gets that says nothing, and no reason to accept another size.
  if (mask.geometry.origin == Geometry().origin && mask.geometry.spacing == Geometry().spacing)
  {
    mask.geometry.isPlaced = false;
  }
  return Blaming(maskFile, [&] { return MaskingBy(mask, source); });
}

Plan
JobOptions::PlanFor(const Source & source, Threads & threads) const
{
  return { WithThirdAxis(source), MaskingFor(source), settings, threads.AsWorkers() };
}

Source
OpenSource(const fs::path & path, Ledger & ledger, DicomPointer & file, bool firstWillDo)
{
  Blaming(path, [&] { RequireReadable(path); });
  if (!dicom::LooksLikeDicom(path))
  {
    return OpenImage(path, ledger);
  }
  file = OpenDicom(path);
  ledger.NoteInput(file->GetStamp());
  RequireUltrasound(*file);
  const std::vector<DicomScan> scans = ScansOf({ file });
  if (scans.empty() || (scans.size() > 1 && !firstWillDo))
  {
    throw FileError(
      path, "it holds " + std::to_string(scans.size()) + " volumes of tissue, so it can only be despeckled to DICOM");
  }
  return scans[0].ToSource();
}

std::vector<Record>
RunJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  try
  {
    return Blaming(job.inputs[0], [&] { return Run(job, options, threads, progress); });
  }
  catch (const FileError & error)
  {
    std::vector<Record> records;
    records.reserve(job.inputs.size());
    for (const fs::path & input : job.inputs)
    {
      records.push_back({ input, {}, Record::Status::Failed, error.what() });
    }
    return records;
  }
}
} // namespace despeckle
