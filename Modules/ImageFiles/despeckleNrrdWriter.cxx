#include "despeckleFormatFunctions.h"
#include "despeckleNrrd.h"
#include "despeckleNumbers.h"
#include "despeckleSequences.h"

#include <set>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

std::string
TagLine(const std::string & key, const std::string & value)
{
  const auto [ownKey, text] = Respelt({ key, value }, TextHeader::Dialect::MetaImage);
  const std::string plain = ownKey + ":=" + text;
  std::string       line;
  for (const char letter : plain)
  {
    line += letter == '\\' ? "\\\\" : (letter == '\n' ? "\\n" : std::string(1, letter));
  }
  return line + "\n";
}

bool
CanHold(const Metadata::Tags::value_type & tag)
{
  return !tag.first.empty() && tag.first[0] != '#' && tag.first.find(": ") == std::string::npos &&
         tag.first.find(":=") == std::string::npos && (tag.first + tag.second).find('\r') == std::string::npos;
}

/** All but how the samples are stored, and what they range over. */
std::string
KeptLines(const TextHeader & header, const Storage & storage, const Metadata::Tags & tags)
{
  static const std::set<std::string> replaced{ "type", "encoding", "endian", "lineskip", "byteskip", "min", "max" };
  std::string                        text;
  std::for_each(header.lines.begin() + 1, header.lines.end(), [&](TextHeader::Line line) {
    line.text = line.key == "sizes" && !line.isTag ? "sizes:" + storage.SizesText() : line.text;
    const std::string key = Respelt({ line.key, {} }, TextHeader::Dialect::Nrrd).first;
    text +=
      (line.isTag ? key == Mark::Key || key == ImageTypeKey : replaced.count(line.key) > 0) ? "" : line.text + "\n";
  });
  const std::string imageType = ValueOf(tags, ImageTypeKey);
  return imageType.empty() ? text : text + TagLine(ImageTypeKey, imageType);
}

/** How the frames of a result from another format are declared. */
enum class Frames : std::uint8_t
{
  None,
  /** As one more axis of the space, so that ITK reads a scalar image. */
  InSpace,
  /** As PLUS and Slicer want them. ITK reads a vector for each pixel. */
  List
};

std::string
SpaceLines(const Source & source, const Storage & storage, unsigned spaceAxes, Frames frames)
{
  const Geometry & geometry = source.geometry;
  const Times &    times = source.metadata.times;
  const auto       vector = [&](const std::array<double, 3> & direction, double length, double time) {
    std::vector<double> numbers{ direction[0] * length, direction[1] * length, direction[2] * length };
    numbers.resize(spaceAxes);
    numbers.insert(numbers.end(), frames == Frames::InSpace ? 1 : 0, time);
    return " (" + FormatNumbers(numbers, ",") + ")";
  };
  std::string text = frames == Frames::InSpace
                       ? "space dimension: " + std::to_string(spaceAxes + 1)
                       : (spaceAxes == 3 ? "space: left-posterior-superior" : "space dimension: 2");
  text += "\nspace directions:";
  for (const Storage::Axis & axis : storage.axes)
  {
    if (axis.role == Role::Channel || (axis.role == Role::Time && frames == Frames::List))
    {
      text += " none";
    }
    else if (axis.role == Role::Time)
    {
      text += vector({}, 0, times ? times.MeanStep() : 1);
    }
    else
    {
      const auto number = static_cast<std::size_t>(axis.role) - static_cast<std::size_t>(Role::X);
      text += vector(geometry.axes[number], geometry.spacing[number], 0);
    }
  }
  text += "\nspace origin:" + vector(geometry.origin, 1, times.First()) + "\n";
  if (frames == Frames::InSpace && times)
  {
    text += std::string("space units: ") + (spaceAxes == 3 ? R"("mm" )" : "") + R"("mm" "mm" "s")" + "\n";
  }
  return text;
}

std::string
NewLines(const Source & source, const Storage & storage, Frames frames)
{
  std::string kinds;
  std::string labels;
  std::string units;
  for (const auto [role, size] : storage.axes)
  {
    // PLUS knows no other kind for colours.
    const char * colour = source.hints.signal == Hints::Signal::Complex  ? " complex"
                          : size == 2 || IsForPlus(source.metadata.tags) ? " vector"
                                                                         : (size == 3 ? " RGB-color" : " RGBA-color");
    kinds +=
      role == Role::Channel ? colour : (role != Role::Time ? " domain" : (frames == Frames::List ? " list" : " time"));
    labels += role == Role::Time ? R"( "time")" : R"( "")";
    units += role == Role::Time ? R"( "s")" : R"( "")";
  }
  const unsigned spaceAxes = storage.Find(Role::Z) < storage.axes.size() ? 3 : 2;
  std::string    text = "dimension: " + std::to_string(storage.axes.size()) + "\nsizes:" + storage.SizesText() +
                     "\nkinds:" + kinds + "\n" + SpaceLines(source, storage, spaceAxes, frames);
  const Metadata & metadata = source.metadata;
  if (metadata.times &&
      (frames == Frames::List ? !HasFrameTags(metadata.tags) || spaceAxes == 3 : !metadata.times.AreEven()))
  {
    // Slicer does not count the axis of colours.
    const std::string axis = "axis " + std::to_string(spaceAxes);
    text += frames == Frames::List ? "labels:" + labels + "\nunits:" + units + "\n" : "";
    text += TagLine(axis + " index type", "numeric") +
            TagLine(axis + " index values", FormatNumbers(metadata.times.Seconds()));
  }
  for (const auto & tag : metadata.tags)
  {
    text += CanHold(tag) ? TagLine(tag.first, tag.second) : "";
  }
  return text;
}

bool
IsForSlicer(const Source & source, const std::string & name)
{
  return source.layout.frames > 1 && name.find(".seq.n") != std::string::npos;
}

Frames
FramesOf(const Source & source, const std::string & name)
{
  if (source.layout.frames == 1)
  {
    return Frames::None;
  }
  return IsForSlicer(source, name) || IsForPlus(source.metadata.tags) ? Frames::List : Frames::InSpace;
}
} // namespace

std::vector<std::string>
NrrdCaveats(const Source & source, const std::string & name)
{
  const Metadata::Tags &   tags = source.metadata.tags;
  const bool               isNew = FittingFieldsOf<NrrdFields>(source) == nullptr;
  std::vector<std::string> notes;
  if (isNew && FramesOf(source, name) == Frames::List && source.layout.channels > 1)
  {
    notes.emplace_back("ITK 5 cannot open a NRRD with both colours and a list of frames, as PLUS and Slicer want it; "
                       "for ITK, write .mha");
  }
  if (isNew && !std::all_of(tags.begin(), tags.end(), CanHold))
  {
    notes.emplace_back("NRRD cannot hold fields whose names have its own marks");
  }
  return notes;
}

Encoder
StartNrrd(const Source & source, const Destination & destination)
{
  const Layout &         layout = source.layout;
  const auto *           own = FittingFieldsOf<NrrdFields>(source);
  const Storage          storage = own != nullptr
                                     ? own->storage.Resized(layout)
                                     : Storage::For(layout, IsForSlicer(source, destination.name) ? 3 : SpaceAxesFor(source));
  const std::string_view names = NrrdTypes.at(static_cast<std::size_t>(layout.type)).second;

  std::string text = own != nullptr && own->header->lines[0].text == "NRRD0005" ? "NRRD0005" : "NRRD0004";
  text += "\ntype: " + std::string(names.substr(1, names.find(',', 1) - 1)) + "\nendian: little\nencoding: raw\n";
  text += own != nullptr ? KeptLines(*own->header, storage, source.metadata.tags)
                         : NewLines(source, storage, FramesOf(source, destination.name));
  text += source.metadata.mark ? TagLine(Mark::Key, source.metadata.mark.Text()) : "";
  text += destination.pixelFile.empty() ? "\n" : "data file: " + destination.pixelFile + "\n";
  destination.write(text.data(), text.size());
  return WriteStored(storage, destination.writePixels);
}
} // namespace despeckle
