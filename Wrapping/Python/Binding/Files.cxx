// Whole files and studies, and the steps of a study one by one, for a cluster to spread.
#include "Binding.h"
#include "despeckleDicomdirs.h"
#include "despeckleSimulation.h"
#include "despeckleStudy.h"
#include "despeckleStudyPlan.h"

namespace despeckle::python
{
namespace
{
using Paths = std::vector<fs::path>;

/** A StudyEntry that Python can pickle. */
using EntryFields = std::tuple<int, fs::path, fs::path, int, py::bytes, bool, py::bytes, double>;

py::list
ToList(const std::vector<Record> & records)
{
  py::list list;
  for (const Record & record : records)
  {
    list.append(ToPython(ToJson(record)));
  }
  return list;
}

py::tuple
ProcessPaths(const fs::path &   input,
             const fs::path &   output,
             const py::object & given,
             unsigned           threadCount,
             const py::object & told)
{
  std::vector<Record> records;
  RunInterruptibly(
    [&, options = OptionsOf(given)](const Progress & progress) {
      Threads threads(threadCount);
      Process(
        input, output, options, threads, [&](const Record & record) { records.push_back(record); }, progress);
    },
    told);
  return py::make_tuple(ToList(records), IsStudy(input));
}

Paths
Simulate(const fs::path & output, const std::array<unsigned, 4> & numbers, const std::array<bool, 4> & switches)
{
  Paths paths;
  RunInterruptibly([&](const Progress &) {
    paths = WriteSimulation(
      output, { numbers[0], numbers[1], numbers[2], numbers[3], switches[0], switches[1], switches[2], switches[3] });
  });
  return paths;
}

py::tuple
List(const fs::path & input, const fs::path & output, const py::object & given)
{
  OptionsOf(given);
  const Listing          listing = ListStudy(input, output);
  std::vector<py::bytes> files;
  std::transform(listing.files.begin(), listing.files.end(), std::back_inserter(files), [](const fs::path & file) {
    return py::bytes(file.string());
  });
  return py::make_tuple(listing.root, files, ToList(listing.passedOver));
}

EntryFields
ExamineFile(const fs::path & input, const fs::path & output)
{
  const StudyEntry entry = [&] {
    const py::gil_scoped_release released;
    return Examine(input, output);
  }();
  return { static_cast<int>(entry.kind),
           input,
           entry.record.output,
           static_cast<int>(entry.record.status),
           py::bytes(entry.record.reason),
           entry.looksLikeDicom,
           py::bytes(entry.volumeKey),
           entry.height };
}

py::tuple
PlanExamined(const std::vector<EntryFields> & examined, const fs::path & root, const py::object & given)
{
  std::vector<StudyEntry> entries;
  entries.reserve(examined.size());
  for (const auto & [kind, input, output, status, reason, looksLikeDicom, volumeKey, height] : examined)
  {
    entries.push_back({ static_cast<StudyEntry::Kind>(kind),
                        { input, output, static_cast<Record::Status>(status), reason },
                        looksLikeDicom,
                        volumeKey,
                        height });
  }
  const StudyPlan plan = PlanStudy(std::move(entries), root, OptionsOf(given));
  py::list        jobs;
  for (const Job & job : plan.jobs)
  {
    jobs.append(py::make_tuple(job.inputs, job.outputs));
  }
  return py::make_tuple(jobs, ToList(plan.settled));
}

py::list
RunPlannedJob(const Paths & inputs, const Paths & outputs, const py::object & given, unsigned threadCount)
{
  if (inputs.empty() || inputs.size() != outputs.size())
  {
    throw std::invalid_argument("a job needs an output for each input");
  }
  std::vector<Record> records;
  RunInterruptibly([&, options = OptionsOf(given)](const Progress & progress) {
    Threads threads(threadCount);
    records = RunJob({ inputs, outputs, true }, options, threads, progress);
  });
  return ToList(records);
}

py::list
Conclude(const fs::path & input, const fs::path & output, const py::object & given)
{
  return ToList(WriteDicomdirs(input, ListStudy(input, output), output, OptionsOf(given)));
}
} // namespace

void
BindFiles(py::module_ & module)
{
  module.def("process", ProcessPaths).def("simulate", Simulate);
  module.def("list_study", List).def("examine", ExamineFile).def("plan", PlanExamined).def("run_job", RunPlannedJob);
  module.def("write_dicomdirs", Conclude);
  module.def("failure", [](const fs::path & input, const std::string & cause) {
    return ToPython(ToJson(Record{ input, {}, Record::Status::Failed, FileError(input, cause).what() }));
  });
}
} // namespace despeckle::python
