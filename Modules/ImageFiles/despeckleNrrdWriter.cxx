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
  const std::string plain = key + ":=" + value;
  std::string       line;
  for (const char letter : plain)
  {
    line += letter == '\\' ? "\\\\" : std::string(1, letter);
  }
  return line + "\n";
}

/** All but how the samples are stored, and what they range over. */
std::string
KeptLines(const TextHeader & header)
{
  static const std::set<std::string> replaced{ "type", "encoding", "endian", "lineskip", "byteskip", "min", "max" };
  std::string                        text;
  std::for_each(header.lines.begin() + 1, header.lines.end(), [&](const TextHeader::Line & line) {
    text += (line.isTag ? line.key == Mark::Key : replaced.count(line.key) > 0) ? "" : line.text + "\n";
  });
  return text;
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
  std::string sizes;
  std::string kinds;
  std::string labels;
  std::string units;
  for (const auto [role, size] : storage.axes)
  {
    const char * colour = size == 2 ? " vector" : (size == 3 ? " RGB-color" : " RGBA-color");
    sizes += " " + std::to_string(size);
    kinds +=
      role == Role::Channel ? colour : (role != Role::Time ? " domain" : (frames == Frames::List ? " list" : " time"));
    labels += role == Role::Time ? R"( "time")" : R"( "")";
    units += role == Role::Time ? R"( "s")" : R"( "")";
  }
  const unsigned spaceAxes = storage.Find(Role::Z) < storage.axes.size() ? 3 : 2;
  std::string    text = "dimension: " + std::to_string(storage.axes.size()) + "\nsizes:" + sizes + "\nkinds:" + kinds +
                     "\n" + SpaceLines(source, storage, spaceAxes, frames);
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
    text += IsPortable(tag) ? TagLine(tag.first, tag.second) : "";
  }
  return text;
}
} // namespace

Encoder
StartNrrd(const Source & source, const Destination & destination)
{
  const Layout & layout = source.layout;
  const auto *   own = FieldsOf<NrrdFields>(source);
  const bool     isForSlicer = layout.frames > 1 && destination.name.find(".seq.n") != std::string::npos;
  const Frames   frames = isForSlicer || HasFrameTags(source.metadata.tags) ? Frames::List : Frames::InSpace;
  const Storage  storage{
    (own != nullptr ? own->storage : Storage::For(layout, isForSlicer ? 3 : SpaceAxesFor(source))).axes, layout.type
  };
  const std::string_view names = NrrdTypes.at(static_cast<std::size_t>(layout.type)).second;

  std::string text = own != nullptr && own->header->lines[0].text == "NRRD0005" ? "NRRD0005" : "NRRD0004";
  text += "\ntype: " + std::string(names.substr(1, names.find(',', 1) - 1)) + "\nendian: little\nencoding: raw\n";
  text +=
    own != nullptr ? KeptLines(*own->header) : NewLines(source, storage, layout.frames > 1 ? frames : Frames::None);
  text += source.metadata.mark ? TagLine(Mark::Key, source.metadata.mark.Text()) : "";
  text += destination.pixelFile.empty() ? "\n" : "data file: " + destination.pixelFile + "\n";
  destination.write(text.data(), text.size());
  return WriteStored(storage, destination.writePixels);
}
} // namespace despeckle
