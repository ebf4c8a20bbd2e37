#include "despeckleFileJson.h"

namespace despeckle
{
Json
ToJson(const Record & record)
{
  const auto textOrNull = [](const std::string & text) { return text.empty() ? Json() : Json(text); };
  return { { "version", ReportVersion },
           { "input", record.input.string() },
           { "output", textOrNull(record.output.string()) },
           { "status", std::array{ "done", "skipped", "failed" }[static_cast<std::size_t>(record.status)] },
           { "reason", textOrNull(record.reason) },
           { "method", textOrNull(record.method) },
           { "exam", record.exam ? Json(record.exam->Name()) : Json() },
           { "exam_by", record.exam ? Json(record.exam->BasisName()) : Json() },
           { "kind", record.method.empty() ? Json() : Json(KindOf(record.layout)) },
           { "frames", record.frames },
           { "notes", record.notes },
           { "changed", record.changed ? Json(*record.changed) : Json() } };
}

Json
ToJson(const std::string & path, const FileInspection & inspection)
{
  Json json = ToJson(path, static_cast<const Inspection &>(inspection));
  if (inspection.file)
  {
    const dicom::Identity & identity = inspection.file->GetIdentity();
    const dicom::Header &   header = inspection.file->GetHeader();
    json["dicom"] = { { "scanner", identity.scanner },
                      { "encoding", identity.encoding },
                      { "photometric", header.photometric },
                      { "calibrated", header.calibrated },
                      { "probe_mhz", PositiveOrNull(header.megahertz) },
                      { "frame_time_ms", PositiveOrNull(header.millisecondsPerFrame) } };
  }
  return json;
}
} // namespace despeckle
