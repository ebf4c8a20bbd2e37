#include "despeckleImageJob.h"

#include "despeckleDicomDigest.h"
#include "despeckleImageReader.h"
#include "despeckleImageWriter.h"
#include "despeckleLabelMap.h"
#include "despecklePixelFiles.h"
#include "despeckleRecipe.h"

namespace despeckle
{
namespace
{
std::string
DigestOfImage(const fs::path & path)
{
  dicom::Digest digest;
  digest.AddFile(path);
  for (const fs::path & pixels : PixelFilesOf(path))
  {
    digest.AddFile(pixels);
  }
  return digest.Hex();
}

/** The mark of a file that is whole, and has this source's size. */
std::optional<Mark>
MarkOfWhole(const fs::path & path, const Source & source)
{
  try
  {
    Ledger       ledger;
    const Source found = Regrouped(OpenImage(path, ledger), 1);
    PixelBuffer  room;
    for (Coordinate slice = 0; slice < found.layout.frames && found.metadata.mark; ++slice)
    {
      found.read(slice, found.layout.Whole().box, room);
    }
    const bool fits = !found.metadata.mark || found.layout.StackSize() == source.layout.StackSize();
    return fits ? std::optional(found.metadata.mark) : std::nullopt;
  }
  catch (const FileError &)
  {
    return std::nullopt;
  }
}

/** Throws a FileError unless the file is whole, and is what these settings make of this source. */
void
RequireResultOf(const fs::path & path, const Source & source, const Mark & wanted)
{
  const std::optional<Mark> found = MarkOfWhole(path, source);
  if (found && !*found)
  {
    throw FileError(path, "exists, and bears no mark of ours; give --overwrite to replace it");
  }
  if (!found || found->Fingerprint() != wanted.Fingerprint())
  {
    ThrowOtherResult(path);
  }
  const std::vector<fs::path> pixels = PixelFilesOf(path);
  if (const auto zeros = Mark::ZerosIn(found->Text());
      zeros && FinalZerosOf(ByteRange(pixels.empty() ? path : pixels.back())) > *zeros)
  {
    ThrowLostEnd(path);
  }
}

/** What the result's header is to say. */
Source
ResultOf(const Source & source, const JobOptions & options)
{
  // --frames only tells how to filter: the slices keep their places.
  Source result = options.thirdAxis == FilterOptions::ThirdAxis::Volume ? options.WithThirdAxis(source) : source;
  if (result.layout.frames != source.layout.frames)
  {
    result.metadata.times = {};
  }
  result.layout.type = ResultTypeOf(source.layout, options.settings);
  return result;
}

bool
CopyFile(const fs::path & input, const fs::path & output, const JobOptions & options)
{
  constexpr std::size_t pieceBytes = 1U << 20U;
  const FileStamp       stamp(input);
  const ByteRange       bytes(input);
  StagedOutput          copy(output, { input }, *options.ledger);
  for (std::uint64_t offset = 0; offset < bytes.Size(); offset += pieceBytes)
  {
    const std::string piece = bytes.Text(offset, pieceBytes);
    copy.Write(piece.data(), piece.size());
  }
  stamp.RequireUnchanged();
  return copy.Commit(options.overwrite);
}

void
Append(std::vector<std::string> & notes, const std::vector<std::string> & more)
{
  notes.insert(notes.end(), more.begin(), more.end());
}
} // namespace

Record
RunImageJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  const fs::path & input = job.inputs[0];
  const fs::path & output = job.outputs[0];
  const bool       isInTheWay = !options.overwrite && IsTaken(output);
  if (isInTheWay && !job.resumes)
  {
    ThrowTaken(output);
  }
  DicomPointer file;
  const Source source = AsBMode(OpenSource(input, *options.ledger, file), options.settings);
  if (options.compression != dicom::Compression::None && !job.resumes)
  {
    throw FileError(output, "--compress is for DICOM results only");
  }
  const bool wasFiltered = file ? file->GetIdentity().making.has_value() : source.metadata.mark.IsFiltered();
  const bool mayBeLabels =
    !file && !WasDetected(source) && (job.resumes || options.maskMode == Masking::Mode::Automatic);
  const Content content = mayBeLabels ? ContentOf(source) : Content::Echoes;
  const bool    isLabelMap = content == Content::Classes;
  // In a data set, a blank picture is the label map of a scan with no finding.
  if (job.resumes && (wasFiltered || content != Content::Echoes))
  {
    const char * kind = isLabelMap ? "it is a label map" : "it is blank";
    return { input, {}, Record::Status::Skipped, wasFiltered ? "it is despeckled already" : kind };
  }
  const bool isSpared =
    wasFiltered && options.SparesResults() && !(file && file->GetIdentity().making.value().changed == false);
  JobOptions chosen = options;
  chosen.settings.strength = isLabelMap || isSpared ? 0 : options.settings.strength;
  Source result = ResultOf(source, chosen);
  result.metadata.mark = Recipe(chosen).MarkFor(DigestOfImage(input), source.hints.megahertz, wasFiltered);
  const auto existing = [&] {
    if (!job.resumes)
    {
      ThrowTaken(output);
    }
    RequireResultOf(output, source, result.metadata.mark);
    return Record{ input, output, Record::Status::Skipped, "its result exists already" };
  };
  if (isInTheWay)
  {
    return existing();
  }

  Record record{ input, output };
  record.notes.assign(isLabelMap || isSpared ? 1 : 0, isLabelMap ? LabelMapNote : NotFilteredTwice);
  record.changed = false;
  // Only so does a palette stay one, and a lossy file lose no more.
  if ((isLabelMap || isSpared) && !file && FormatByName(output) == FormatOfFile(input) &&
      EndingOf(output) == EndingOf(input) && PixelFilesOf(input).empty() && !IsDetached(output))
  {
    record.Describe(MethodOf(chosen.settings), options.WithThirdAxis(source).layout);
    return CopyFile(input, output, options) ? record : existing();
  }
  ImageWriter writer(output, result, { input }, *options.ledger);
  const Plan  plan = chosen.PlanFor(source, threads);
  FrameStream stream(plan, options.streamDivisions);
  stream.Run(writer.AsSink(), threads, progress);
  record.Describe(plan.GetMethod(), plan.GetLayout());
  record.changed = stream.HasChanged();
  record.exam = plan.GetExam();
  if (!writer.Commit(options.overwrite))
  {
    return existing();
  }
  Append(record.notes, plan.Notes());
  Append(record.notes, source.metadata.notes);
  Append(record.notes, writer.Notes());
  return record;
}
} // namespace despeckle
