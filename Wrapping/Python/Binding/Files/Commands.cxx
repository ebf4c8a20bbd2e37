// The program whole, and the steps of its study one by one, for a cluster to spread.
#include "Commands.h"

#include "despeckleCommands.h"
#include "despeckleDicomdirs.h"
#include "despeckleOptionFile.h"
#include "despeckleStudyPlan.h"

#include <iostream>

namespace despeckle::python
{
namespace
{
using Paths = std::vector<fs::path>;
using Words = std::vector<py::bytes>;

/** A Record that Python can pickle. Its paths are bytes, since pathlib has no empty one. The slices of a volume share
 * the object that lists them. */
using RecordFields = std::tuple<py::bytes,
                                py::bytes,
                                int,
                                py::bytes,
                                std::string,
                                Words,
                                std::tuple<Index, Coordinate, int, Coordinate>,
                                Coordinate,
                                std::optional<bool>,
                                py::object,
                                std::optional<std::pair<int, int>>>;
using Records = std::vector<RecordFields>;

/** The same for a StudyEntry. */
using EntryFields = std::tuple<int, RecordFields, bool, py::bytes, double>;

Records
FieldsOf(const std::vector<Record> & records)
{
  std::map<const Paths *, py::object> volumes{ { nullptr, py::none() } };
  Records                             fields;
  for (const Record & record : records)
  {
    py::object & volume = volumes[record.volume.get()];
    volume = volume ? volume : py::cast(*record.volume);
    const Layout & layout = record.layout;
    fields.emplace_back(
      record.input.string(),
      record.output.string(),
      static_cast<int>(record.status),
      record.reason,
      record.method,
      Words(record.notes.begin(), record.notes.end()),
      std::tuple(layout.size, layout.frames, static_cast<int>(layout.type), layout.channels),
      record.frames,
      record.changed,
      volume,
      record.exam ? std::optional(std::pair(static_cast<int>(record.exam->exam), static_cast<int>(record.exam->basis)))
                  : std::nullopt);
  }
  return fields;
}

std::vector<Record>
FromFields(const Records & fields)
{
  std::map<const void *, std::shared_ptr<const Paths>> volumes;
  std::vector<Record>                                  records;
  for (const auto & [input, output, status, reason, method, notes, layout, frames, changed, slices, exam] : fields)
  {
    auto & volume = volumes[slices.ptr()];
    volume = volume || slices.is_none() ? volume : std::make_shared<Paths>(slices.cast<Paths>());
    const auto & [size, times, type, channels] = layout;
    records.push_back({ std::string(input),
                        std::string(output),
                        static_cast<Record::Status>(status),
                        reason,
                        method,
                        frames,
                        std::vector<std::string>(notes.begin(), notes.end()),
                        { size, times, static_cast<SampleType>(type), channels },
                        changed,
                        volume });
    if (exam)
    {
      records.back().exam = { static_cast<Exam>(exam->first), static_cast<ExamDecision::Basis>(exam->second) };
    }
  }
  return records;
}

/** The words as main() gets them. They must outlive the result. */
std::vector<const char *>
PointersTo(const std::vector<std::string> & words)
{
  std::vector<const char *> pointers{ "despeckle" };
  std::transform(words.begin(), words.end(), std::back_inserter(pointers), std::mem_fn(&std::string::c_str));
  return pointers;
}

int
RunWords(const std::vector<std::string> & words)
{
  const std::vector<const char *> pointers = PointersTo(words);
  return RunProgram(static_cast<int>(pointers.size()), pointers.data());
}

/** A command line, which a worker reads again. It sees the same files, but starts in another folder. */
class Call
{
public:
  /** Empty once the help or the version has been printed. */
  static std::optional<Call>
  Parse(const Words & words, const fs::path & folder)
  {
    const std::vector<std::string>  texts(words.begin(), words.end());
    const std::vector<const char *> pointers = PointersTo(texts);
    Call                            call;
    Arguments &                     arguments = call.m_Arguments;
    const bool runs = ParseClusterArguments(static_cast<int>(pointers.size()), pointers.data(), arguments);
    std::cout.flush();
    for (std::string * path : { &arguments.input, &arguments.output })
    {
      *path = path->empty() ? "" : (folder / *path).string();
    }
    for (auto & [option, path] : arguments.optionFiles)
    {
      path = folder / path;
    }
    arguments.job.maskFile = arguments.job.maskFile.empty() ? "" : folder / arguments.job.maskFile;
    call.m_Words = words;
    call.m_Folder = folder;
    return runs ? std::optional(std::move(call)) : std::nullopt;
  }

  /** The options' files travel with it, so only the client need see them. */
  py::tuple
  State() const
  {
    return py::make_tuple(m_Words, m_Folder, m_Files);
  }

  static Call
  FromState(const py::tuple & state)
  {
    Call call = Parse(state[0].cast<Words>(), state[1].cast<fs::path>()).value();
    call.LoadFiles(state[2].cast<Files>());
    return call;
  }

  const Arguments &
  GetArguments() const
  {
    return m_Arguments;
  }

  py::tuple
  List()
  {
    Files files;
    for (const auto & [option, path] : m_Arguments.optionFiles)
    {
      files[option] = ReadOptionFile(path);
    }
    LoadFiles(files);
    RequireRunnable(m_Arguments);
    const Listing listing = ListStudy(m_Arguments.input, m_Arguments.output);
    Words         names;
    std::transform(listing.files.begin(), listing.files.end(), std::back_inserter(names), [](const fs::path & file) {
      return py::bytes(file.string());
    });
    return py::make_tuple(listing.root, names, FieldsOf(listing.passedOver));
  }

  py::tuple
  PlanExamined(const std::vector<EntryFields> & examined, const fs::path & root) const
  {
    std::vector<StudyEntry> entries;
    entries.reserve(examined.size());
    for (const auto & [kind, record, looksLikeDicom, volumeKey, height] : examined)
    {
      entries.push_back(
        { static_cast<StudyEntry::Kind>(kind), FromFields({ record })[0], looksLikeDicom, volumeKey, height });
    }
    const StudyPlan plan = PlanStudy(std::move(entries), root, m_Arguments.job);
    py::list        jobs;
    for (const Job & job : plan.jobs)
    {
      jobs.append(py::make_tuple(job.inputs, job.outputs));
    }
    return py::make_tuple(jobs, FieldsOf(plan.settled));
  }

  Records
  Run(const Paths & inputs, const Paths & outputs) const
  {
    if (inputs.empty() || inputs.size() != outputs.size())
    {
      throw std::invalid_argument("a job needs an output for each input");
    }
    std::vector<Record> records;
    RunInterruptibly([&](const Progress & progress) {
      Threads threads(m_Arguments.threads);
      records = RunJob({ inputs, outputs, true }, m_Arguments.job, threads, progress);
    });
    return FieldsOf(records);
  }

  Records
  Conclude() const
  {
    const fs::path input = m_Arguments.input;
    const fs::path output = m_Arguments.output;
    return FieldsOf(WriteDicomdirs(input, ListStudy(input, output), output, m_Arguments.job));
  }

  void
  Review(const Records & fields) const
  {
    RunInterruptibly([&, records = FromFields(fields)](const Progress &) {
      for (const Record & record : records)
      {
        m_Arguments.job.ledger->NoteInput(FileStamp(record.input));
      }
      Threads threads;
      WriteReview(m_Arguments, m_Arguments.job, records, threads);
    });
  }

private:
  /** The contents, by the options' names. */
  using Files = std::map<std::string, py::bytes>;

  void
  LoadFiles(const Files & files)
  {
    m_Files = files;
    for (const auto & [option, contents] : files)
    {
      m_Arguments.job.LoadFile(option, m_Arguments.optionFiles.at(option), contents);
    }
  }

  Files     m_Files;
  Words     m_Words;
  fs::path  m_Folder;
  Arguments m_Arguments;
};

EntryFields
ExamineFile(const fs::path & input, const fs::path & output)
{
  const StudyEntry entry = [&] {
    const py::gil_scoped_release released;
    return Examine(input, output);
  }();
  return {
    static_cast<int>(entry.kind), FieldsOf({ entry.record })[0], entry.looksLikeDicom, entry.volumeKey, entry.height
  };
}
} // namespace

void
BindCommands(py::module_ & module)
{
  py::class_<Call> call(module, "ClusterCall");
  const auto       show = [&call](const char * name, auto field) {
    call.def_property_readonly(name, [field](const Call & self) { return self.GetArguments().*field; });
  };
  show("review", &Arguments::reviewFile);
  show("scheduler", &Arguments::scheduler);
  show("workers", &Arguments::workers);
  show("json", &Arguments::json);
  show("quiet", &Arguments::quiet);
  call.def_property_readonly("output", [](const Call & self) { return fs::path(self.GetArguments().output); });
  call.def(py::pickle([](const Call & self) { return self.State(); }, &Call::FromState));
  call.def("list_study", &Call::List).def("plan", &Call::PlanExamined).def("run_job", &Call::Run);
  call.def("write_dicomdirs", &Call::Conclude).def("write_review", &Call::Review);

  module.def("run_program", RunWords, py::call_guard<py::gil_scoped_release>());
  module.attr("review_note") = ReviewNote;
  module.def("parse_cluster_call", [](const Words & words) { return Call::Parse(words, fs::current_path()); });
  module.def("examine", ExamineFile);
  module.def("as_json", [](const RecordFields & record) { return ToPython(ToJson(FromFields({ record })[0])); });
  module.def("failure", [](const fs::path & input, const std::string & cause) {
    return FieldsOf({ { input, {}, Record::Status::Failed, FileError(input, cause).what() } })[0];
  });
}
} // namespace despeckle::python
