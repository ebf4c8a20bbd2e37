#include "despeckleStudy.h"

#include "despeckleDicomdirs.h"
#include "despecklePixelFiles.h"
#include "despeckleStagedOutput.h"
#include "despeckleStudyPlan.h"

#include <mutex>
#include <numeric>

namespace despeckle
{
namespace
{
/** So many as fit into a budget of memory, even if they are the largest. Further threads work within each. */
std::size_t
JobsAtOnce(const std::vector<Job> & jobs)
{
  constexpr std::int64_t budget = 3'000'000'000;
  // A job streams, so it grows with its files only up to this.
  constexpr std::int64_t    mostOfOne = budget / 2;
  constexpr std::int64_t    bytesPerStoredByte = 100;
  std::vector<std::int64_t> needs;
  for (const Job & job : jobs)
  {
    std::int64_t stored = 0;
    for (const fs::path & input : job.inputs)
    {
      for (const fs::path & pixels : job.inputs.size() == 1 ? PixelFilesOf(input) : std::vector<fs::path>())
      {
        stored += FileStamp(pixels).GetContents().first;
      }
      stored += FileStamp(input).GetContents().first;
    }
    needs.push_back(std::min(stored, mostOfOne / bytesPerStoredByte) * bytesPerStoredByte);
  }
  std::sort(needs.rbegin(), needs.rend());
  std::partial_sum(needs.begin(), needs.end(), needs.begin());
  return static_cast<std::size_t>(std::upper_bound(needs.begin(), needs.end(), budget) - needs.begin());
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
  std::vector<StudyEntry> entries(listing.files.size());
  threads.ForEach(entries.size(), [&](std::size_t k, std::size_t) {
    entries[k] = Examine(listing.root / listing.files[k], output / listing.files[k]);
    if (progress)
    {
      progress(0);
    }
  });
  const StudyPlan plan = PlanStudy(std::move(entries), listing.root, options);
  std::for_each(plan.settled.begin(), plan.settled.end(), report);
  const std::size_t fileCount = listing.files.size() - plan.settled.size();
  std::mutex        mutex;
  const auto        runJob = [&](const Job & job) {
    const double weight = static_cast<double>(job.inputs.size()) / static_cast<double>(fileCount);
    double       reported = 0;
    const auto   advance = [&](double share) {
      const std::lock_guard lock(mutex);
      reported += share;
      if (progress)
      {
        progress(share * weight);
      }
    };
    const std::vector<Record> records = RunJob(job, options, threads, advance);
    advance(1 - reported);
    const std::lock_guard lock(mutex);
    std::for_each(records.begin(), records.end(), report);
  };
  threads.ForEach(
    plan.jobs.size(), [&](std::size_t k, std::size_t) { runJob(plan.jobs[k]); }, JobsAtOnce(plan.jobs));
}
} // namespace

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
  {
    throw std::invalid_argument("the input and the output must each have a name");
  }
  if (!IsStudy(input))
  {
    if (fs::exists(input, unknown) && (fs::is_directory(output, unknown) || !output.has_filename()))
    {
      throw std::invalid_argument(input.string() + " is a file and " + output.string() +
                                  " is a folder, but both must be files or both folders");
    }
    StagedOutput::RemoveAbandoned(FolderOf(output));
    report(RunJob({ { input }, { output } }, options, threads, progress)[0]);
    return;
  }
  options.ledger->NoteInput(FileStamp(input));
  const Listing listing = ListStudy(input, output);
  ProcessStudy(listing, output, options, threads, report, progress);
  const std::vector<Record> unwritten = WriteDicomdirs(input, listing, output, options);
  std::for_each(unwritten.begin(), unwritten.end(), report);
}
} // namespace despeckle
