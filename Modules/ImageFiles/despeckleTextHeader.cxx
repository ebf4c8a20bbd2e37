#include "despeckleTextHeader.h"

#include "despeckleImageFormats.h"
#include "despeckleNumbers.h"

#include <fstream>
#include <regex>

namespace despeckle
{
namespace
{
std::string
Trimmed(std::string text)
{
  text.erase(text.find_last_not_of(" \t\r") + 1);
  return text.erase(0, text.find_first_not_of(" \t"));
}

std::string
Unescaped(const std::string & text)
{
  std::string plain;
  for (std::size_t k = 0; k < text.size(); ++k)
  {
    const bool escapes = text[k] == '\\' && (text[k + 1] == 'n' || text[k + 1] == '\\');
    plain += escapes && text[++k] == 'n' ? '\n' : text[k];
  }
  return plain;
}

TextHeader::Line
ParseNrrdLine(const std::string & text)
{
  const std::size_t tag = text.find(":=");
  const std::size_t field = text.find(": ");
  if (text[0] == '#' || (tag == std::string::npos && field == std::string::npos))
  {
    return { "", "", false, text };
  }
  if (tag < field)
  {
    return { Unescaped(text.substr(0, tag)), Unescaped(text.substr(tag + 2)), true, text };
  }
  std::string key = LowerCase(text.substr(0, field));
  key.erase(std::remove(key.begin(), key.end(), ' '), key.end());
  return { key, Trimmed(text.substr(field + 2)), false, text };
}

TextHeader::Line
ParseMetaLine(const std::string & text)
{
  const std::size_t mark = text.find_first_of("=:");
  return mark == std::string::npos
           ? TextHeader::Line{ "", "", false, text }
           : TextHeader::Line{ Trimmed(text.substr(0, mark)), Trimmed(text.substr(mark + 1)), false, text };
}

/** For "slice%03d.raw 1 20 1", up to the first that is missing. With no range, from 1 while there are any. */
std::vector<fs::path>
FilesByPattern(const fs::path & folder, const std::string & field)
{
  static const std::regex pattern(
    R"((.*)%(0?)(\d?)[diu](\S*)(?:\s+(-?\d{1,9})\s+(-?\d{1,9})(?:\s+(-?\d{1,9}))?(?:\s+\d+)?)?)");
  std::smatch           parts;
  std::vector<fs::path> files;
  if (field.size() > 1024 || !std::regex_match(field, parts, pattern))
  {
    return files;
  }
  const auto step = std::lround(NumberIn(parts[7], 1));
  const auto last = std::lround(NumberIn(parts[6], 1e9));
  for (auto number = std::lround(NumberIn(parts[5], 1)); step != 0 && (last - number) * step >= 0; number += step)
  {
    std::string digits = std::to_string(number);
    const auto  width = static_cast<std::size_t>(NumberIn(parts[3]));
    digits.insert(0, width - std::min(width, digits.size()), parts[2].length() > 0 ? '0' : ' ');
    const fs::path  file = folder / (parts[1].str() + digits + parts[4].str());
    std::error_code unknown;
    const bool      isThere = fs::exists(file, unknown);
    if (isThere || parts[5].matched)
    {
      files.push_back(file);
    }
    if (!isThere)
    {
      break;
    }
  }
  return files;
}

std::vector<fs::path>
FilesNamedBy(const std::string & field, const fs::path & folder, std::istream & rest)
{
  std::vector<fs::path> files;
  if (field == "LIST" || field.rfind("LIST ", 0) == 0)
  {
    for (std::string line; std::getline(rest, line) && !Trimmed(line).empty();)
    {
      files.push_back(folder / Trimmed(line));
    }
    return files;
  }
  // MetaImage also looks for a compressed copy.
  for (const char * ending : { "", ".gz" })
  {
    if (std::error_code unknown; fs::exists(folder / (field + ending), unknown))
    {
      return { folder / (field + ending) };
    }
  }
  files = FilesByPattern(folder, field);
  return files.empty() ? std::vector{ folder / field } : files;
}
} // namespace

TextHeader::TextHeader(const fs::path & file, Dialect dialect)
  : path(file)
{
  const bool    isNrrd = dialect == Dialect::Nrrd;
  std::ifstream stream(file, std::ios::binary);
  // No header has a zero byte, so one shows damage, or a file of another kind.
  for (std::string text; std::getline(stream, text) && text.find('\0') == std::string::npos;)
  {
    text.erase(text.find_last_not_of('\r') + 1);
    text.erase(0, lines.empty() && text.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0);
    const Line line = isNrrd ? ParseNrrdLine(text) : ParseMetaLine(text);
    const bool namesData = !line.isTag && line.key == (isNrrd ? "datafile" : "ElementDataFile");
    if (isNrrd ? text.empty() : namesData && LowerCase(line.value) == "local")
    {
      end = stream.eof() ? fs::file_size(file) : static_cast<std::uint64_t>(stream.tellg());
      return;
    }
    if (!namesData)
    {
      lines.push_back(line);
      continue;
    }
    pixelFiles = FilesNamedBy(line.value, file.parent_path(), stream);
    if (!isNrrd)
    {
      return;
    }
  }
}

std::string
TextHeader::Value(std::initializer_list<std::string_view> keys) const
{
  for (const std::string_view key : keys)
  {
    const auto found =
      std::find_if(lines.begin(), lines.end(), [&](const Line & line) { return line.key == key && !line.isTag; });
    if (found != lines.end())
    {
      return found->value;
    }
  }
  return {};
}

std::vector<double>
TextHeader::Numbers(std::initializer_list<std::string_view> keys) const
{
  return NumbersIn(Value(keys));
}

std::vector<ByteRange>
TextHeader::Data() const
{
  if (pixelFiles.empty() && !end)
  {
    throw std::runtime_error("its header is truncated or damaged");
  }
  if (pixelFiles.empty())
  {
    return { ByteRange(path).Part(*end) };
  }
  std::vector<ByteRange> parts;
  for (const fs::path & file : pixelFiles)
  {
    if (std::error_code unknown; !fs::is_regular_file(file, unknown))
    {
      throw std::runtime_error("its pixel file " + file.string() + " is missing");
    }
    parts.emplace_back(file);
  }
  return parts;
}

void
RequireDecimalPoints(std::string_view field, const std::string & text, std::size_t count)
{
  static const std::regex comma("[0-9],[0-9]");
  static const std::regex blank("[0-9][ \t]+[-+.0-9]");
  const std::string       start = text.substr(0, 2048);
  if (std::regex_search(start, comma) && (NumbersIn(start).size() > count || std::regex_search(start, blank)))
  {
    throw std::runtime_error("its " + std::string(field) + ", \"" + start.substr(0, 80) +
                             "\", seems to have decimal commas; write them as points");
  }
}

ByteRange
ParseSamples(const ByteRange & text, SampleType type)
{
  const std::vector<double> numbers = NumbersIn(text.Text());
  if (!IsFloating(type) &&
      std::any_of(numbers.begin(), numbers.end(), [](double number) { return std::isnan(number); }))
  {
    throw std::runtime_error("its pixels are damaged: some are no numbers");
  }
  const Box         row = Box::OfSize(static_cast<Coordinate>(numbers.size()), 1);
  const PixelBuffer samples(row, type);
  CopyPixels(PixelSpan::Of(numbers.data(), row), samples.Span(), row);
  return ByteRange(std::string(samples.Bytes().begin(), samples.Bytes().end()));
}

ByteRange
Skipping(const ByteRange & bytes, double skipped, std::uint64_t count)
{
  if (skipped == 0)
  {
    return bytes;
  }
  // Such a header describes part of another program's file, which may go on.
  return bytes.Part(skipped < 0 ? bytes.Size() - std::min(count, bytes.Size())
                                : static_cast<std::uint64_t>(std::min(skipped, 1e18)),
                    count);
}
} // namespace despeckle
