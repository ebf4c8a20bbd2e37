#include "despeckleBzip2.h"
#include "despeckleDeflate.h"
#include "despeckleFormatFunctions.h"
#include "despeckleNrrd.h"
#include "despeckleNumbers.h"
#include "despeckleSequences.h"
#include "despeckleUnits.h"

#include <regex>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

/** One for each axis: a word, a quoted text or a vector in brackets. Those that are missing are empty. */
std::vector<std::string>
ItemsOf(const TextHeader & header, std::string_view field, std::size_t count)
{
  static const std::regex  item(R"re("([^"]*)"|\(([^)]*)\)|(\S+))re");
  const std::string        text = header.Value({ field }).substr(0, 2048);
  std::vector<std::string> items;
  std::for_each(std::sregex_iterator(text.begin(), text.end(), item),
                std::sregex_iterator(),
                [&](const std::smatch & parts) { items.push_back(parts[1].str() + parts[2].str() + parts[3].str()); });
  items.resize(count);
  return items;
}

bool
IsField(const std::string & key)
{
  constexpr std::string_view fields =
    " axismaxs axismins blocksize byteskip centerings centers content datafile dimension encoding endian kinds labels "
    "lineskip max measurementframe min number oldmax oldmin sampleunits sizes space spacedimension spacedirections "
    "spaceorigin spaceunits spacings thicknesses type units ";
  return fields.find(" " + key + " ") != std::string::npos;
}

SampleType
TypeOf(const TextHeader & header)
{
  const std::string name = LowerCase(header.Value({ "type" }));
  for (const auto & [type, names] : NrrdTypes)
  {
    if (names.find("," + name + ",") != std::string::npos)
    {
      return type;
    }
  }
  throw std::runtime_error("its samples are of a type that cannot be filtered, \"" + name + "\"");
}

std::vector<NamedAxis>
AxesOf(const TextHeader & header, const Metadata::Tags & tags)
{
  const std::vector<double> sizes = header.Numbers({ "sizes" });
  if (sizes.size() != static_cast<std::size_t>(SizeOfAxis(NumberIn(header.Value({ "dimension" })))) ||
      sizes.size() > 16)
  {
    throw std::runtime_error("its header is damaged: the sizes do not match the dimension");
  }
  const std::vector<std::string> kinds = ItemsOf(header, "kinds", sizes.size());
  const std::vector<std::string> directions = ItemsOf(header, "spacedirections", sizes.size());
  std::vector<NamedAxis>         axes;
  for (std::size_t k = 0; k < sizes.size(); ++k)
  {
    std::string kind = kinds[k] == "???" || kinds[k] == "none" ? "" : LowerCase(kinds[k]);
    const bool  mayBeColour = k == 0 && sizes.size() > 2 && (sizes[k] == 3 || sizes[k] == 4);
    if (kind.empty() && (directions[k] == "none" || (directions[k].empty() && mayBeColour)))
    {
      kind = mayBeColour ? "vector" : "list";
    }
    const std::vector<double> step = NumbersIn(directions[k]);
    const bool                isPlaced = step.size() == 3 && step != std::vector<double>{ 0, 0, 1 };
    const bool                isDepth =
      kind == "list" && k == 2 && sizes.size() == 3 && !ThirdAxisIsTime(kind, isPlaced, HasFrameTags(tags));
    axes.push_back({ SizeOfAxis(sizes[k]), isDepth ? "domain" : kind });
  }
  return axes;
}

ByteRange
AfterLines(const ByteRange & bytes, double lines)
{
  std::uint64_t place = 0;
  while (lines > 0 && place < bytes.Size())
  {
    const std::string piece = bytes.Text(place, 4096);
    const std::size_t end = piece.find('\n');
    place += end == std::string::npos ? piece.size() : end + 1;
    lines -= end == std::string::npos ? 0 : 1;
  }
  return bytes.Part(place);
}

bool
IsText(const std::string & encoding)
{
  return encoding == "ascii" || encoding == "text" || encoding == "txt";
}

ByteRange
ParseHex(const ByteRange & text)
{
  std::string digits = LowerCase(text.Text());
  digits.erase(std::remove_if(digits.begin(), digits.end(), [](char letter) { return letter <= ' '; }), digits.end());
  constexpr std::string_view values = "0123456789abcdef";
  if (digits.find_first_not_of(values) != std::string::npos)
  {
    throw std::runtime_error("its pixels are damaged: some are no numbers");
  }
  std::string bytes(digits.size() / 2, '\0');
  for (std::size_t k = 0; k < bytes.size(); ++k)
  {
    bytes[k] = static_cast<char>(16 * values.find(digits[2 * k]) + values.find(digits[2 * k + 1]));
  }
  return ByteRange(bytes);
}

ByteRange
PixelsOf(const TextHeader & header, const Layout & layout)
{
  const std::string      encoding = LowerCase(header.Value({ "encoding" }));
  std::vector<ByteRange> parts = header.Data();
  const std::uint64_t    each = layout.SliceBytes() * layout.StackSize()[2] / parts.size();
  const double           skippedLines = NumberIn(header.Value({ "lineskip" }));
  const double           skippedBytes = NumberIn(header.Value({ "byteskip" }));
  for (ByteRange & part : parts)
  {
    part = AfterLines(part, skippedLines);
    if (IsText(encoding))
    {
      part = ParseSamples(Skipping(part, std::max(skippedBytes, 0.0), part.Size()), layout.type);
    }
    else if (encoding == "raw" || encoding == "gzip" || encoding == "gz")
    {
      part = Skipping(encoding == "raw" ? part : Inflated(part), skippedBytes, each);
    }
    else if (encoding == "bzip2" || encoding == "bz2")
    {
      // A little more than is declared shows that there is too much.
      const auto most = each + layout.SliceBytes() + static_cast<std::uint64_t>(std::clamp(skippedBytes, 0.0, 1e9));
      part = Skipping(Bunzipped(part, most), skippedBytes, each);
    }
    else if (encoding == "hex")
    {
      part = ParseHex(Skipping(part, std::max(skippedBytes, 0.0), part.Size()));
    }
    else
    {
      throw std::runtime_error("its pixels are encoded as \"" + encoding +
                               "\", which cannot be read; save them raw or with gzip");
    }
    RequireDeclaredSize(part.Size(), each, layout);
    part = part.Part(0, each);
  }
  return ByteRange(parts);
}

void
RequireClearGeometry(const TextHeader & header, std::size_t axes)
{
  const std::string space = LowerCase(header.Value({ "space" }));
  const bool        hasTime = space.find("time") != std::string::npos || (space.size() == 4 && space[3] == 't');
  const auto        count =
    static_cast<std::size_t>(std::clamp(NumberIn(header.Value({ "spacedimension" }), hasTime ? 4 : 3), 1.0, 16.0));
  for (const std::string & vector : ItemsOf(header, "spacedirections", axes))
  {
    RequireDecimalPoints("space direction", vector, count);
  }
  RequireDecimalPoints("space origin", header.Value({ "spaceorigin" }), count);
  RequireDecimalPoints("field of spacings", header.Value({ "spacings" }), 1);
  RequireDecimalPoints("field of axis mins", header.Value({ "axismins" }), 1);
}

/** The middle of the first sample, for a header that has "axis mins" in place of a space. It is in the axis's unit. */
double
StartOf(const TextHeader & header, const Storage & storage, std::size_t k)
{
  const auto   own = [&](std::string_view field) { return ItemsOf(header, field, k + 1)[k]; };
  const double lowest = NumberIn(own("axismins"), NAN);
  const double step =
    NumberIn(own("spacings"), (NumberIn(own("axismaxs"), NAN) - lowest) / static_cast<double>(storage.axes[k].size));
  const double start = lowest + (LowerCase(own("centers") + own("centerings")) == "node" ? 0 : step / 2);
  return std::isfinite(start) && std::isfinite(step) ? start : 0;
}

/** In millimetres, to the left, the back and the head, as ITK has it. */
Geometry
GeometryOf(const TextHeader & header, const Storage & storage)
{
  const std::string space = LowerCase(header.Value({ "space" }));
  const bool        isRas = space.rfind("right-anterior", 0) == 0 || space.rfind("ras", 0) == 0;
  const bool        isLas = space.rfind("left-anterior", 0) == 0 || space.rfind("las", 0) == 0;
  const auto        directions = ItemsOf(header, "spacedirections", storage.axes.size());
  // The last number of a vector may be one of time.
  const bool hasTime =
    storage.Find(Role::Time) < directions.size() && NumbersIn(directions[storage.Find(Role::Time)]).size() > 1;
  const auto orOne = [](double unit) { return unit > 0 ? unit : 1; };
  const auto inSpace = [&,
                        unit = orOne(MillimetresPer(ItemsOf(header, "spaceunits", 1)[0]))](const std::string & text) {
    std::vector<double> numbers = NumbersIn(text);
    numbers.resize(numbers.size() - (hasTime && numbers.size() > 2 ? 1 : 0));
    std::replace_if(
      numbers.begin(), numbers.end(), [](double number) { return !std::isfinite(number); }, 0);
    numbers.resize(3);
    return std::array{ numbers[0] * (isRas ? -unit : unit),
                       numbers[1] * (isRas || isLas ? -unit : unit),
                       numbers[2] * unit };
  };
  Geometry geometry;
  geometry.isPlaced = true;
  geometry.origin = inSpace(header.Value({ "spaceorigin" }));
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const std::size_t k = storage.Find(std::array{ Role::X, Role::Y, Role::Z }[axis]);
    if (k == storage.axes.size())
    {
      CompleteAxes(geometry);
      break;
    }
    geometry.dimensions = std::max(axis + 1, 2U);
    std::array<double, 3> step{};
    const double          unit = orOne(MillimetresPer(ItemsOf(header, "units", k + 1)[k]));
    step[axis] = NumberIn(ItemsOf(header, "spacings", k + 1)[k]) * unit;
    geometry.origin[axis] +=
      header.Value({ "space", "spacedimension" }).empty() ? StartOf(header, storage, k) * unit : 0;
    SetStep(geometry, axis, step);
    SetStep(geometry, axis, inSpace(directions[k]));
  }
  return geometry;
}

Times
TimesOf(const TextHeader & header, const Storage & storage, Metadata::Tags & tags)
{
  const std::size_t k = storage.Find(Role::Time);
  if (k == storage.axes.size())
  {
    return {};
  }
  const auto                own = [&](std::string_view field) { return ItemsOf(header, field, k + 1)[k]; };
  const std::vector<double> direction = NumbersIn(own("spacedirections"));
  const bool                isInSpace = direction.size() > 1;
  const double unit = SecondsPer(isInSpace ? ItemsOf(header, "spaceunits", direction.size()).back() : own("units"));
  // Slicer's index may count frames.
  const bool   isOfTime = unit > 0 || own("labels").empty() || LowerCase(own("labels")) == "time";
  const double seconds = unit > 0 ? unit : 1;
  if (Times tagged = TakeTimes(tags, storage.axes[k].size, isOfTime ? seconds : 0))
  {
    return tagged;
  }
  const double        step = isInSpace ? direction.back() : NumberIn(own("spacings"));
  std::vector<double> origin = header.Numbers({ "spaceorigin" });
  origin.resize(std::max<std::size_t>(direction.size(), 1));
  // A step of 1 with no unit is what a writer puts who knows none.
  return step == 1 && unit == 0 ? Times()
                                : Times::Even(storage.axes[k].size,
                                              step * seconds,
                                              (isInSpace ? origin.back() : StartOf(header, storage, k)) * seconds);
}
} // namespace

Source
OpenNrrd(const fs::path & path)
{
  const TextHeader header(path, TextHeader::Dialect::Nrrd);
  if (header.lines.empty() || header.lines[0].text.rfind("NRRD", 0) != 0 || (!header.end && header.pixelFiles.empty()))
  {
    throw std::runtime_error("not a NRRD file, or a truncated one");
  }
  Metadata metadata;
  for (TextHeader::Line line : header.lines)
  {
    const std::string name = line.text.substr(0, line.text.find(':'));
    if (line.isTag && line.key == Mark::Key)
    {
      metadata.mark = Mark::TakeFrom(line.value);
    }
    else if (line.isTag)
    {
      metadata.tags.push_back(Respelt({ line.key, line.value }, TextHeader::Dialect::Nrrd));
    }
    else if (line.key == "content" || line.key == "sampleunits" || line.key == "thicknesses" ||
             (line.key == "axismaxs" && header.Value({ "spacings" }).empty()))
    {
      metadata.particulars.push_back("the field \"" + name + "\"");
    }
    else if (!line.key.empty() && !IsField(line.key))
    {
      // PLUS writes a user's own fields so.
      metadata.tags.emplace_back(name, line.value);
    }
  }
  for (const std::string & unit : ItemsOf(header, header.Value({ "spaceunits" }).empty() ? "units" : "spaceunits", 4))
  {
    if (MillimetresPer(unit) > 0 && MillimetresPer(unit) != 1)
    {
      metadata.particulars.emplace_back("the unit of length, which ITK ignores, so lengths are now in mm");
    }
  }
  const std::vector<NamedAxis> axes = AxesOf(header, metadata.tags);
  Storage                      storage = StorageOf(axes, TypeOf(header), metadata.tags);
  const std::string            encoding = LowerCase(header.Value({ "encoding" }));
  storage.isBigEndian = LowerCase(header.Value({ "endian" })) == "big" && !IsText(encoding);
  Source source = ReadStored(storage, PixelsOf(header, storage.GetLayout()));
  RequireClearGeometry(header, axes.size());
  source.geometry = GeometryOf(header, storage);
  metadata.times = TimesOf(header, storage, metadata.tags);
  source.metadata = std::move(metadata);
  source.hints.mayBeVectors = source.layout.channels > 1 &&
                              axes[storage.Find(Role::Channel)].kind.find("color") == std::string::npos &&
                              ValueOf(source.metadata.tags, ImageTypeKey) != "RGB_COLOR";
  if (source.layout.channels == 2 && axes[storage.Find(Role::Channel)].kind == "complex")
  {
    source.hints.signal = Hints::Signal::Complex;
  }
  source.fields = NrrdFields{ std::make_shared<const TextHeader>(header), storage };
  return source;
}
} // namespace despeckle
