#include "despeckleJob.h"

#include "despeckleDicomJob.h"
#include "despeckleImageFormats.h"
#include "despeckleImageJob.h"
#include "despeckleImageReader.h"
#include "despecklePixelFiles.h"

namespace despeckle
{
namespace
{
/** A scanner's own ending is kept, whatever else it may stand for. */
bool
AsksForDicom(const fs::path & input, const fs::path & output)
{
  return FormatByName(output) == nullptr && (!NamesForeignFormat(output) || output.extension() == input.extension());
}

std::vector<Record>
Run(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  NoteImage(options.maskFile, *options.ledger);
  if (job.inputs.size() > 1)
  {
    return RunDicomJob(job, options, threads, progress);
  }
  RequireReadable(job.inputs[0]);
  NoteImage(job.inputs[0], *options.ledger);
  RequireImageReplaceable(job.outputs[0], *options.ledger);
  // In a study the names are the scanner's, and say nothing of the format that the user wants.
  if (dicom::LooksLikeDicom(job.inputs[0]) && (job.resumes || AsksForDicom(job.inputs[0], job.outputs[0])))
  {
    return RunDicomJob(job, options, threads, progress);
  }
  return { RunImageJob(job, options, threads, progress) };
}
} // namespace

void
Record::Describe(const Method & used, const Layout & filtered)
{
  method = used.name;
  layout = filtered;
  frames = filtered.StackSize()[2];
}

void
ThrowOtherResult(const fs::path & path)
{
  throw FileError(path,
                  "exists, and is not the result of these settings and this input; give --overwrite to replace it");
}

void
ThrowLostEnd(const fs::path & path)
{
  throw FileError(path, "exists, but its end was lost to zeros; give --overwrite to replace it");
}

void
JobOptions::SetCompression(const std::string & name)
{
  using dicom::Compression;
  const std::map<std::string, Compression> kinds{ { "same", Compression::Same },
                                                  { "jpeg", Compression::Jpeg },
                                                  { "rle", Compression::Rle },
                                                  { "jpeg-ls", Compression::JpegLs } };
  if (kinds.count(name) == 0)
  {
    throw std::invalid_argument("compress is \"" + name + "\", but must be same, jpeg, rle or jpeg-ls");
  }
  compression = kinds.at(name);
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
  const std::vector<DicomScan> scans = JoinedInTime(ScansOf({ file }));
  if (scans.empty() || (scans.size() > 1 && !firstWillDo))
  {
    throw FileError(path,
                    std::string("it holds ") + (scans.empty() ? "no tissue" : "volumes of different sizes") +
                      ", so it can only be despeckled to DICOM");
  }
  return scans[0].ToSource();
}

std::vector<Record>
RunJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  return RecordsOf(job, [&] { return Run(job, options, threads, progress); });
}

std::vector<Record>
RecordsOf(const Job & job, const std::function<std::vector<Record>()> & work)
{
  try
  {
    return Blaming(job.inputs[0], work);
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
