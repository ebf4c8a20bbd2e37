#include "despeckleReview.h"

#include "despeckleEscape.h"
#include "despeckleGlimpse.h"
#include "despecklePage.h"
#include "despeckleSummary.h"

namespace despeckle
{
namespace
{
constexpr std::size_t MostPictured = 200;
constexpr std::size_t MostListed = 1000;
constexpr std::size_t BytesForAll = 42'000'000;
constexpr std::size_t MostBytesForOne = 4'000'000;

Json
ListOf(const char * id, const char * title, const std::vector<std::string> & rows)
{
  Json list{ { "id", id }, { "title", title }, { "count", rows.size() }, { "rows", Json::array() } };
  for (std::size_t k = 0; k < std::min(rows.size(), MostListed); ++k)
  {
    list["rows"].push_back(Escaped(rows[k]));
  }
  return list;
}

Json
CardOf(const Record & record, const Glimpse & glimpse, const std::string & fault)
{
  const std::string made = record.status == Record::Status::Done ? WorkOf(record) : record.reason;
  Json              card{ { "name", Escaped(record.input.string()) },
             { "summary", Escaped(made) + (record.changed.value_or(true) ? "" : "; no pixel changed") },
             { "exam", record.exam ? Json(record.exam->Text()) : Json() },
             { "notes", Json::array() },
             { "frames", glimpse.frames },
             { "first", glimpse.first },
             { "total", glimpse.total },
             { "unit", glimpse.isOfVolume ? "slice" : "frame" },
             { "reduction", glimpse.reduction },
             { "removedReduction", glimpse.removedReduction },
             { "shape", glimpse.shape } };
  std::transform(record.notes.begin(), record.notes.end(), std::back_inserter(card["notes"]), Escaped);
  if (!fault.empty())
  {
    card["notes"].push_back(Escaped("it cannot be shown: " + fault));
  }
  return card;
}

std::vector<Json>
CardsOf(const std::vector<const Record *> & records, const JobOptions & options, Threads & threads)
{
  // The slices of a volume share the search for its tissue.
  std::map<const void *, std::vector<std::size_t>> byScan;
  for (std::size_t k = 0; k < records.size(); ++k)
  {
    byScan[records[k]->volume ? static_cast<const void *>(records[k]->volume.get()) : records[k]].push_back(k);
  }
  std::vector<Json> cards(records.size());
  threads.ForEach(byScan.size(), [&](std::size_t number, std::size_t) {
    std::optional<Glimpser> glimpser;
    for (const std::size_t k : std::next(byScan.begin(), static_cast<std::ptrdiff_t>(number))->second)
    {
      const Record & record = *records[k];
      try
      {
        const Glimpse glimpse = Blaming(record.input, [&] {
          return (glimpser ? *glimpser : glimpser.emplace(record, options, threads))
            .Of(record, std::min(BytesForAll / records.size(), MostBytesForOne));
        });
        cards[k] = CardOf(record, glimpse, "");
      }
      catch (const FileError & error)
      {
        cards[k] = CardOf(record, {}, error.what());
      }
    }
  });
  return cards;
}
} // namespace

std::string
ReviewOf(std::vector<Record> records, const JobOptions & options, Threads & threads)
{
  std::stable_sort(
    records.begin(), records.end(), [](const Record & a, const Record & b) { return a.input < b.input; });
  Summary                     summary;
  std::vector<std::string>    failures;
  std::vector<std::string>    skips;
  std::vector<const Record *> results;
  for (const Record & record : records)
  {
    summary.Add(record);
    if (!record.output.empty())
    {
      results.push_back(&record);
    }
    else
    {
      (record.status == Record::Status::Failed ? failures : skips).push_back(ReasonWithName(record));
    }
  }
  std::vector<const Record *> pictured;
  std::vector<std::string>    otherNotes;
  for (std::size_t k = 0; k < results.size(); ++k)
  {
    if (k * MostPictured >= pictured.size() * results.size() || results.size() <= MostPictured)
    {
      pictured.push_back(results[k]);
      continue;
    }
    for (const std::string & note : results[k]->notes)
    {
      otherNotes.push_back(results[k]->input.string() + ": " + note);
    }
  }
  return ToHtml(Page::Review,
                { { "version", ReportVersion },
                  { "summary", summary.Counts() },
                  { "lists",
                    { ListOf("failed", "Failed", failures),
                      ListOf("skipped", "Skipped", skips),
                      ListOf("notes", "Notes on results outside the sample", otherNotes) } },
                  { "results", results.size() },
                  { "files", CardsOf(pictured, options, threads) } });
}
} // namespace despeckle
