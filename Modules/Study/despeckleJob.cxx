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

/** Tools differ in which of NIfTI's two transforms they go by, and a mask that was drawn by the other has that one. */
bool
LiesAt(const Source & mask, const Geometry & place)
{
  // After an affine registration the grid is sheared, and PlaceOnGrid() knows none such.
  const Geometry & own = mask.geometry;
  return (own.origin == place.origin && own.axes == place.axes && own.spacing == place.spacing) ||
         PlaceOnGrid(own, place, 3).has_value();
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
  if (mask.geometry.origin == Geometry().origin && mask.geometry.spacing == Geometry().spacing &&
      !SpansSameSpace(mask, source))
  {
    mask.geometry.isPlaced = false;
  }
  Source image = source;
  if (const auto & other = source.metadata.otherPlace; other && !LiesAt(mask, source.geometry) && LiesAt(mask, *other))
  {
    image.geometry = *other;
  }
  return Blaming(maskFile, [&] { return MaskingBy(mask, image); });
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
