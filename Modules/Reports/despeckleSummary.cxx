#include "despeckleSummary.h"

namespace despeckle
{
namespace
{
std::uintmax_t
SizeOf(const fs::path & path)
{
  std::error_code      gone;
  const std::uintmax_t size = fs::file_size(path, gone);
  return gone ? 0 : size;
}
} // namespace

std::string
WorkOf(const Record & record)
{
  const Layout &    layout = record.layout;
  const std::string frames = layout.frames > 1 ? ", " + std::to_string(layout.frames) + " frames" : "";
  if (layout.IsVolume())
  {
    return record.method + ", volume, " + std::to_string(layout.size[2]) + " slices" + frames;
  }
  return record.method + (frames.empty() ? "" : ", clip" + frames);
}

std::string
ReasonWithName(const Record & record)
{
  const std::string name = record.input.string() + ": ";
  return record.reason.rfind(name, 0) == 0 ? record.reason : name + record.reason;
}

void
Summary::Add(const Record & record)
{
  if (record.status != Record::Status::Done)
  {
    ++(record.status == Record::Status::Failed ? m_Failed : m_Skipped);
    return;
  }
  ++(record.changed.value_or(true) ? m_Despeckled : m_Unchanged);
  if (dicom::LooksLikeDicom(record.output))
  {
    m_InputBytes += SizeOf(record.input);
    m_ResultBytes += SizeOf(record.output);
  }
}

std::string
Summary::Counts() const
{
  return std::to_string(m_Despeckled) + " despeckled, " +
         (m_Unchanged > 0 ? std::to_string(m_Unchanged) + " unchanged, " : "") + std::to_string(m_Skipped) +
         " skipped, " + std::to_string(m_Failed) + " failed";
}

std::string
Summary::AdviceOnSize() const
{
  if (m_InputBytes == 0 || m_ResultBytes <= 5 * m_InputBytes)
  {
    return {};
  }
  return "the results are " + std::to_string((m_ResultBytes + m_InputBytes / 2) / m_InputBytes) +
         " times the size of their inputs; --compress same writes them as those were written";
}
} // namespace despeckle
