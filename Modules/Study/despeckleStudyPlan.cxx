#include "despeckleStudyPlan.h"

#include "despeckleDicomJob.h"
#include "despeckleImageFormats.h"
#include "despeckleImageReader.h"
#include "despecklePixelFiles.h"
#include "despeckleStagedOutput.h"
#include "despeckleWalk.h"

#include <set>

namespace despeckle
{
namespace
{
using Entry = StudyEntry;

bool
IsOwnResult(const fs::path & path)
{
  try
  {
    Ledger ledger;
    return dicom::LooksLikeDicom(path) ? OpenDicom(path)->GetIdentity().making.has_value()
                                       : static_cast<bool>(OpenImage(path, ledger).metadata.mark);
  }
  catch (const FileError &)
  {
    return false;
  }
}

void
Classify(Entry & entry)
{
  const fs::path & path = entry.record.input;
  entry.record.status = Record::Status::Skipped;
  if (path.filename().string().rfind("._", 0) == 0)
  {
    entry.record.reason = "a stray file: macOS's companion to another";
    return;
  }
  const bool namedDicom = LowerCase(path.extension().string()) == ".dcm";
  const bool isEmpty = fs::is_regular_file(path) && fs::is_empty(path);
  if (!isEmpty)
  {
    RequireReadable(path);
  }
  entry.looksLikeDicom = dicom::LooksLikeDicom(path);
  if (!entry.looksLikeDicom)
  {
    // A file that claims to be an image, and is not, is a loss that the user must hear of.
    if (namedDicom)
    {
      throw std::runtime_error(isEmpty ? "the file is empty" : "not a DICOM file, or a truncated one");
    }
    if (HoldsOnlyTracking(path))
    {
      entry.kind = Entry::Kind::Settled;
      entry.record.reason = OnlyTracking;
      return;
    }
    // TypeScript has the endings of MPEG's transport stream, whose first packet has a zero early on.
    const bool isScript = (EndingOf(path) == ".ts" || EndingOf(path) == ".mts") &&
                          ByteRange(path).Text(0, 512).find('\0') == std::string::npos;
    const ImageFormat * format = isScript ? nullptr : FormatByName(path);
    entry.kind = format != nullptr ? Entry::Kind::Image : Entry::Kind::Settled;
    entry.record.output += format != nullptr && format->start == nullptr ? ".mp4" : "";
    entry.record.reason = "not a DICOM file";
    return;
  }
  const DicomPointer file = OpenDicom(path);
  entry.record.reason = file->GetIdentity().making ? "it is despeckled already" : WhyNotUltrasound(file->GetIdentity());
  if (entry.record.reason.empty())
  {
    entry.volumeKey = VolumeKey(*file);
    entry.height = entry.volumeKey.empty() ? 0 : file->GetHeader().groups[0].placements[0].Height();
    entry.kind = Entry::Kind::Dicom;
  }
}

/** Pictures and videos beside an ultrasound's DICOM file, or on a disc with a DICOMDIR, are thumbnails and logos. */
void
PassOverViewersCopies(std::vector<Entry> & entries)
{
  std::set<fs::path> scanFolders;
  std::set<fs::path> discs;
  for (const Entry & entry : entries)
  {
    if (entry.kind == Entry::Kind::Dicom || (entry.looksLikeDicom && IsNamedDicomdir(entry.record.input)))
    {
      (entry.kind == Entry::Kind::Dicom ? scanFolders : discs).insert(entry.record.input.parent_path());
    }
  }
  // No viewer writes a researcher's formats.
  const auto isShown = [](const ImageFormat * format) { return !format->Holds(ImageFormat::Depth); };
  for (Entry & entry : entries)
  {
    fs::path folder = entry.record.input.parent_path();
    bool     isCopy = scanFolders.count(folder) + discs.count(folder) > 0;
    while (!isCopy && !discs.empty() && folder.has_relative_path())
    {
      folder = folder.parent_path();
      isCopy = discs.count(folder) > 0;
    }
    if (entry.kind == Entry::Kind::Image && isCopy && isShown(FormatByName(entry.record.input)))
    {
      entry.kind = Entry::Kind::Settled;
      entry.record.reason = "not a DICOM file, and beside DICOM a viewer's copy";
    }
  }
}

/** One job's result must spare the inputs of all others, which on a cluster it cannot know. */
void
ProtectOriginals(std::vector<Entry> & entries, const fs::path & root, const JobOptions & options)
{
  for (const Entry & entry : entries)
  {
    if (entry.looksLikeDicom)
    {
      options.ledger->NoteInput(FileStamp(entry.record.input));
    }
    else
    {
      NoteImage(entry.record.input, *options.ledger);
    }
  }
  for (Entry & entry : entries)
  {
    if (entry.kind == Entry::Kind::Settled)
    {
      continue;
    }
    try
    {
      const fs::path & output = entry.record.output;
      RequireImageReplaceable(output, *options.ledger);
      // An output folder inside the input is not walked, but may hold originals all the same.
      if (options.overwrite && IsTaken(Resolved(output)) && LiesWithin(output, root) && !IsOwnResult(Resolved(output)))
      {
        throw FileError(output, "is part of the input and may be an original, which is never overwritten");
      }
    }
    catch (const FileError & error)
    {
      entry.kind = Entry::Kind::Settled;
      entry.record.status = Record::Status::Failed;
      entry.record.reason = error.what();
    }
  }
}

std::vector<Job>
PlanJobs(const std::vector<Entry> & entries, bool findVolumes)
{
  std::vector<Job> jobs;
  const auto       addJob = [&](const std::vector<const Entry *> & members) {
    Job & job = jobs.emplace_back(Job{ {}, {}, true });
    for (const Entry * member : members)
    {
      job.inputs.push_back(member->record.input);
      job.outputs.push_back(member->record.output);
    }
  };
  std::map<std::string, std::vector<const Entry *>> series;
  for (const Entry & entry : entries)
  {
    if (entry.kind == Entry::Kind::Settled)
    {
      continue;
    }
    if (findVolumes && !entry.volumeKey.empty())
    {
      series[entry.volumeKey].push_back(&entry);
    }
    else
    {
      addJob({ &entry });
    }
  }
  for (const auto & [key, slices] : series)
  {
    const double first = slices[0]->height;
    if (std::any_of(slices.begin(), slices.end(), [=](const Entry * slice) { return slice->height != first; }))
    {
      addJob(slices);
    }
    else
    {
      for (const Entry * slice : slices)
      {
        addJob({ slice });
      }
    }
  }
  return jobs;
}

} // namespace

StudyEntry
Examine(const fs::path & input, const fs::path & output)
{
  Entry entry;
  entry.record = { input, output };
  try
  {
    Blaming(input, [&] { Classify(entry); });
  }
  catch (const FileError & error)
  {
    entry.record.status = Record::Status::Failed;
    entry.record.reason = error.what();
  }
  return entry;
}

StudyPlan
PlanStudy(std::vector<StudyEntry> entries, const fs::path & root, const JobOptions & options)
{
  PassOverViewersCopies(entries);
  ProtectOriginals(entries, root, options);
  StudyPlan          plan{ {}, PlanJobs(entries, options.thirdAxis != FilterOptions::ThirdAxis::Frames) };
  std::set<fs::path> folders;
  for (const Entry & entry : entries)
  {
    if (entry.kind == Entry::Kind::Settled)
    {
      plan.settled.emplace_back(entry.record).output.clear();
    }
    else
    {
      folders.insert(FolderOf(entry.record.output));
    }
  }
  std::for_each(folders.begin(), folders.end(), StagedOutput::RemoveAbandoned);
  return plan;
}
} // namespace despeckle
