#include "despeckleStudy.h"

#include "despeckleDicomJob.h"
#include "despeckleImageFormats.h"
#include "despeckleStagedOutput.h"
#include "despeckleWalk.h"
#include "itksys/SystemTools.hxx"

#include <mutex>
#include <set>

namespace despeckle
{
namespace
{
/** What a look at a file's header tells. */
struct Entry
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

bool
IsOwnResult(const fs::path & path)
{
  try
  {
    return OpenDicom(path)->GetIdentity().isOwnResult;
  }
  catch (const FileError &)
  {
    return false;
  }
}

void
Examine(Entry & entry)
{
  const fs::path & path = entry.record.input;
  entry.record.status = Record::Status::Skipped;
  const bool namedDicom =
    itksys::SystemTools::LowerCase(path.extension().string()) == ".dcm" && path.filename().string().rfind("._", 0) != 0;
  const bool isEmpty = fs::is_regular_file(path) && fs::is_empty(path);
  if (!isEmpty)
    RequireReadable(path);
  entry.looksLikeDicom = dicom::LooksLikeDicom(path);
  if (!entry.looksLikeDicom)
  {
    // A file that claims to be an image, and is not, is a loss that the user must hear of.
    if (namedDicom)
      throw std::runtime_error(isEmpty ? "the file is empty" : "not a DICOM file, or a truncated one");
    entry.kind = FormatByName(path) != nullptr ? Entry::Kind::Image : Entry::Kind::Settled;
    entry.record.reason = "not a DICOM file";
    return;
  }
  const DicomPointer file = OpenDicom(path);
  entry.record.reason =
    file->GetIdentity().isOwnResult ? "it is despeckled already" : WhyNotUltrasound(file->GetIdentity());
  if (entry.record.reason.empty())
  {
    entry.volumeKey = VolumeKey(*file);
    entry.height = entry.volumeKey.empty() ? 0 : file->GetHeader().groups[0].placements[0].Height();
    entry.kind = Entry::Kind::Dicom;
  }
}

std::vector<Entry>
ExamineAll(const Listing & listing, const fs::path & output, Threads & threads)
{
  std::vector<Entry> entries(listing.files.size());
  threads.ForEach(entries.size(), [&](std::size_t k, std::size_t) {
    Entry & entry = entries[k];
    entry.record = { listing.root / listing.files[k], output / listing.files[k] };
    try
    {
      Blaming(entry.record.input, [&] { Examine(entry); });
    }
    catch (const FileError & error)
    {
      entry.record.status = Record::Status::Failed;
      entry.record.reason = error.what();
    }
  });
  // Beside DICOM files, pictures are a viewer's thumbnails and logos.
  if (std::any_of(entries.begin(), entries.end(), [](const Entry & entry) { return entry.looksLikeDicom; }))
    for (Entry & entry : entries)
      entry.kind = entry.kind == Entry::Kind::Image ? Entry::Kind::Settled : entry.kind;
  return entries;
}

/** With the output inside the input, or links between the two, a result's name can be that of an original. */
void
ProtectOriginals(std::vector<Entry> & entries, const fs::path & root)
{
  std::set<fs::path> originals;
  std::error_code    unknown;
  for (const Entry & entry : entries)
    if (fs::is_symlink(entry.record.input, unknown))
      originals.insert(fs::weakly_canonical(entry.record.input, unknown));
  for (Entry & entry : entries)
  {
    const fs::path & output = entry.record.output;
    if (entry.kind != Entry::Kind::Settled && IsTaken(output) &&
        (LiesWithin(output, root) || originals.count(fs::weakly_canonical(output, unknown)) > 0) &&
        !IsOwnResult(output))
    {
      entry.kind = Entry::Kind::Settled;
      entry.record.status = Record::Status::Failed;
      entry.record.reason =
        FileError(output, "is part of the input and may be an original, which is never overwritten").what();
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
      continue;
    if (findVolumes && !entry.volumeKey.empty())
      series[entry.volumeKey].push_back(&entry);
    else
      addJob({ &entry });
  }
  for (const auto & [key, slices] : series)
  {
    std::vector<double> heights(slices.size());
    std::transform(slices.begin(), slices.end(), heights.begin(), [](const Entry * slice) { return slice->height; });
    std::sort(heights.begin(), heights.end());
    if (AreEvenlySpaced(heights))
      addJob(slices);
    else
      for (const Entry * slice : slices)
        addJob({ slice });
  }
  return jobs;
}

void
ProcessStudy(const Listing &    listing,
             const fs::path &   output,
             const JobOptions & options,
             Threads &          threads,
             const Reporter &   report,
             const Progress &   progress)
{
  std::for_each(listing.passedOver.begin(), listing.passedOver.end(), report);
  std::vector<Entry> entries = ExamineAll(listing, output, threads);
  if (options.overwrite)
    ProtectOriginals(entries, listing.root);
  std::set<fs::path> folders;
  std::size_t        fileCount = 0;
  for (Entry & entry : entries)
  {
    if (entry.kind == Entry::Kind::Settled)
    {
      entry.record.output.clear();
      report(entry.record);
    }
    else
    {
      folders.insert(FolderOf(entry.record.output));
      ++fileCount;
    }
  }
  std::for_each(folders.begin(), folders.end(), StagedOutput::RemoveAbandoned);

  const std::vector<Job> jobs = PlanJobs(entries, options.thirdAxis != JobOptions::ThirdAxis::Frames);
  std::mutex             mutex;
  const auto             runJob = [&](const Job & job) {
    const double weight = static_cast<double>(job.inputs.size()) / static_cast<double>(fileCount);
    double       reported = 0;
    const auto   advance = [&](double share) {
      const std::lock_guard lock(mutex);
      reported += share;
      if (progress)
        progress(share * weight);
    };
    const std::vector<Record> records = RunJob(job, options, threads, advance);
    advance(1 - reported);
    const std::lock_guard lock(mutex);
    std::for_each(records.begin(), records.end(), report);
  };
  threads.ForEach(jobs.size(), [&](std::size_t k, std::size_t) { runJob(jobs[k]); });
}
} // namespace

bool
IsStudy(const fs::path & input)
{
  std::error_code unknown;
  return fs::is_directory(input, unknown) || (itksys::SystemTools::UpperCase(input.filename().string()) == "DICOMDIR" &&
                                              fs::is_regular_file(input, unknown));
}

void
Process(const fs::path &   input,
        const fs::path &   output,
        const JobOptions & options,
        Threads &          threads,
        const Reporter &   report,
        const Progress &   progress)
{
  options.settings.Verify();
  std::error_code unknown;
  if (input.empty() || output.empty())
    throw std::invalid_argument("the input and the output must each have a name");
  if (!IsStudy(input))
  {
    if (fs::exists(input, unknown) && (fs::is_directory(output, unknown) || !output.has_filename()))
      throw std::invalid_argument(input.string() + " is a file and " + output.string() +
                                  " is a folder, but both must be files or both folders");
    StagedOutput::RemoveAbandoned(FolderOf(output));
    report(RunJob({ { input }, { output } }, options, threads, progress)[0]);
    return;
  }
  if (fs::exists(output, unknown) && !fs::is_directory(output, unknown))
    throw std::invalid_argument(input.string() + " is a study and " + output.string() +
                                " is a file, but both must be files or both folders");
  const bool isFolder = fs::is_directory(input, unknown);
  if (fs::equivalent(isFolder ? input : FolderOf(input), output, unknown))
    throw std::invalid_argument(output.string() + " is the input's own folder, and an input is never overwritten");
  ProcessStudy(
    isFolder ? ListFolder(input, output) : ListDirectoryIndex(input), output, options, threads, report, progress);
}
} // namespace despeckle
