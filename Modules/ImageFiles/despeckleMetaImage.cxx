#include "despeckleDeflate.h"
#include "despeckleFormatFunctions.h"
#include "despeckleNumbers.h"
#include "despeckleSequences.h"
#include "despeckleTextHeader.h"

#include <iterator>
#include <set>
#include <sstream>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

struct MetaFields
{
  std::shared_ptr<const TextHeader> header;
  Storage                           storage;
};

/** The first ten are in the order of SampleType. */
constexpr std::array<std::pair<std::string_view, SampleType>, 12> Types{ {
  { "MET_UCHAR", SampleType::UInt8 },
  { "MET_CHAR", SampleType::Int8 },
  { "MET_USHORT", SampleType::UInt16 },
  { "MET_SHORT", SampleType::Int16 },
  { "MET_UINT", SampleType::UInt32 },
  { "MET_INT", SampleType::Int32 },
  { "MET_ULONG_LONG", SampleType::UInt64 },
  { "MET_LONG_LONG", SampleType::Int64 },
  { "MET_FLOAT", SampleType::Float32 },
  { "MET_DOUBLE", SampleType::Float64 },
  { "MET_ULONG", SampleType::UInt32 },
  { "MET_LONG", SampleType::Int32 },
} };

/** Those that tell of the geometry or of how the pixels are stored. */
bool
IsField(const std::string & key)
{
  constexpr std::string_view fields =
    " AnatomicalOrientation BinaryData BinaryDataByteOrderMSB CenterOfRotation CompressedData CompressedDataSize "
    "DimSize ElementByteOrderMSB ElementDataFile ElementDirection ElementMax ElementMin ElementNumberOfChannels "
    "ElementOrigin ElementSize ElementSpacing ElementType FileFormatVersion HeaderSize ImagePosition Kinds NDims "
    "ObjectType Offset Orientation Origin Position Rotation TransformMatrix ";
  return key.find(' ') == std::string::npos && fields.find(" " + key + " ") != std::string::npos;
}

/** Whether MetaIO, ITK's reader, takes it. */
bool
CanHold(const Metadata::Tags::value_type & tag)
{
  const auto & [key, value] = tag;
  // It reads numbers after these, and copies the texts after those into short buffers.
  const bool isTyped = key == "ID" || key == "ParentID" || key == "Color" || key == "SequenceID" ||
                       key == "ElementNBits" || key.rfind("ElementToIntensityFunction", 0) == 0;
  const bool isShort = key == "Comment" || key == "Name" || key == "AcquisitionDate" || key == "ObjectSubType";
  return !key.empty() && key.size() < 250 && value.size() < (isShort ? 250U : 495U) && !IsField(key) && !isTyped &&
         key.find_first_of("=:\n\r") == std::string::npos && value.find_first_of("\n\r") == std::string::npos &&
         key.front() != ' ' && key.back() != ' ';
}

bool
IsTrue(const std::string & value)
{
  return value.find_first_of("Tt1") == 0;
}

SampleType
TypeOf(const TextHeader & header)
{
  const std::string name = header.Value({ "ElementType" });
  for (const auto & [known, type] : Types)
  {
    if (name.substr(0, name.find("_ARRAY")) == known)
    {
      return type;
    }
  }
  throw std::runtime_error("its samples are of a type that cannot be filtered, \"" + name + "\"");
}

/** The numbers that a header has for each axis, with the channels left out. Where several fields say the same,
 * they count in MetaIO's order. */
struct Grid
{
  explicit Grid(const TextHeader & header)
    : sizes(header.Numbers({ "DimSize" }))
    , steps(header.Numbers({ "ElementSpacing", "ElementSize" }))
    , origin(header.Numbers({ "ElementOrigin", "ImagePosition", "Origin", "Position", "Offset" }))
    , matrix(header.Numbers({ "ElementDirection", "TransformMatrix", "Rotation", "Orientation" }))
  {
    const auto count = static_cast<std::size_t>(SizeOfAxis(NumberIn(header.Value({ "NDims" }))));
    if (count > 10 || sizes.size() < count)
    {
      throw std::runtime_error("its header is damaged: DimSize does not match NDims");
    }
    for (const std::string_view field : { "ElementSpacing", "ElementSize", "Offset", "Position", "Origin" })
    {
      RequireDecimalPoints(field, header.Value({ field }), count);
    }
    for (const std::string_view field : { "TransformMatrix", "Rotation", "Orientation" })
    {
      RequireDecimalPoints(field, header.Value({ field }), count * count);
    }
    sizes.resize(count);
    steps.resize(count, 1);
    origin.resize(count);
    std::replace_if(
      origin.begin(), origin.end(), [](double number) { return !std::isfinite(number); }, 0);
  }

  std::vector<double> sizes;
  std::vector<double> steps;
  std::vector<double> origin;
  std::vector<double> matrix;
};

std::vector<NamedAxis>
AxesOf(const TextHeader & header, const Grid & grid, const Metadata::Tags & tags)
{
  std::istringstream       words(LowerCase(header.Value({ "Kinds" })));
  std::vector<std::string> kinds{ std::istream_iterator<std::string>(words), {} };
  // They may begin with the kind of the channels.
  kinds.erase(kinds.begin(), kinds.begin() + (kinds.size() > grid.sizes.size() ? 1 : 0));
  kinds.resize(grid.sizes.size());
  std::vector<NamedAxis> axes{ { SizeOfAxis(NumberIn(header.Value({ "ElementNumberOfChannels" }), 1)), "" } };
  axes[0].kind = axes[0].size > 4 ? "vector" : "color";
  for (std::size_t k = 0; k < kinds.size(); ++k)
  {
    const bool isDepth =
      k == 2 && !ThirdAxisIsTime(kinds[k], grid.steps[k] != 1 || grid.origin[k] != 0, HasFrameTags(tags));
    axes.push_back(
      { SizeOfAxis(grid.sizes[k]), !isDepth && k > 1 && (kinds[k] == "list" || kinds[k] == "time") ? kinds[k] : "" });
  }
  return axes;
}

ByteRange
PixelsOf(const TextHeader & header, const Layout & layout)
{
  std::vector<ByteRange> parts = header.Data();
  const std::uint64_t    each = layout.SliceBytes() * layout.StackSize()[2] / parts.size();
  const double           skipped = NumberIn(header.Value({ "HeaderSize" }));
  const bool             isText = header.Value({ "BinaryData" }).find_first_of("Ff0") == 0;
  const bool             isCompressed = IsTrue(header.Value({ "CompressedData" })) ||
                            (!header.pixelFiles.empty() && header.pixelFiles[0].extension() == ".gz");
  for (ByteRange & part : parts)
  {
    // The size of the header counts from the start of the file.
    part = header.pixelFiles.empty() && skipped > 0 ? ByteRange(header.path) : part;
    if (isCompressed)
    {
      part = Inflated(Skipping(part, std::max(skipped, 0.0), part.Size()));
    }
    else
    {
      part = isText ? ParseSamples(part, layout.type) : Skipping(part, skipped, each);
    }
    RequireDeclaredSize(part.Size(), each, layout);
    part = part.Part(0, each);
  }
  return ByteRange(parts);
}

Geometry
GeometryOf(const Grid & grid, const Storage & storage)
{
  Geometry geometry;
  geometry.isPlaced = true;
  geometry.dimensions = storage.Find(Role::Z) < storage.axes.size() ? 3 : 2;
  const std::size_t count = grid.sizes.size();
  const auto        isTime = [&](unsigned axis) { return storage.axes[axis + 1].role == Role::Time; };
  // A clip of three axes may lie anywhere in space, unless the third is declared one of time.
  const std::size_t known = std::min<std::size_t>(count, 3);
  for (unsigned axis = 0; axis < known; ++axis)
  {
    std::array<double, 3> step = geometry.axes[axis];
    for (unsigned k = 0; k < known && grid.matrix.size() == count * count; ++k)
    {
      step[k] = grid.matrix[axis * count + k];
    }
    SetStep(geometry, axis, step);
    const double length = std::isnormal(grid.steps[axis]) && !isTime(axis) ? grid.steps[axis] : 1;
    for (double & part : geometry.axes[axis])
    {
      part = length < 0 ? -part : part;
    }
    geometry.spacing[axis] = std::abs(length);
    geometry.origin[axis] = grid.origin[axis];
  }
  return geometry;
}

std::string
KeptLines(const TextHeader & header, const Storage & storage, const Metadata::Tags & tags)
{
  static const std::set<std::string> replaced{ "BinaryData",          "BinaryDataByteOrderMSB",
                                               "CompressedData",      "CompressedDataSize",
                                               "ElementByteOrderMSB", "ElementMax",
                                               "ElementMin",          "ElementType",
                                               "HeaderSize",          Mark::Key };
  std::string                        text;
  for (TextHeader::Line line : header.lines)
  {
    // The first axis is that of the channels, which MetaImage does not count.
    line.text = line.key == "DimSize" ? "DimSize =" + storage.SizesText(1) : line.text;
    text += replaced.count(line.key) > 0 || line.key == ImageTypeKey ? "" : line.text + "\n";
  }
  const std::string imageType = ValueOf(tags, ImageTypeKey);
  return imageType.empty() ? text : text + ImageTypeKey + " = " + imageType + "\n";
}

std::string
NewLines(const Source & source, unsigned spaceAxes)
{
  const Layout &      layout = source.layout;
  const Times &       times = source.metadata.times;
  const bool          isSweep = HasFrameTags(source.metadata.tags);
  const unsigned      count = spaceAxes + (layout.frames > 1 ? 1 : 0);
  std::string         sizes;
  std::string         kinds;
  std::vector<double> steps(count, times && !isSweep ? times.MeanStep() : 1);
  std::vector<double> origin(count, isSweep ? 0 : times.First());
  std::vector<double> matrix(count * count);
  matrix.back() = 1;
  for (unsigned axis = 0; axis < count; ++axis)
  {
    sizes += " " + std::to_string(axis < spaceAxes ? layout.size[axis] : layout.frames);
    kinds += axis < spaceAxes ? " domain" : (isSweep || !times ? " list" : " time");
  }
  for (unsigned axis = 0; axis < spaceAxes; ++axis)
  {
    steps[axis] = source.geometry.spacing[axis];
    origin[axis] = source.geometry.origin[axis];
    std::copy_n(source.geometry.axes[axis].begin(), spaceAxes, &matrix[axis * count]);
  }
  std::string text = "ObjectType = Image\nNDims = " + std::to_string(count) +
                     "\nTransformMatrix = " + FormatNumbers(matrix) + "\nOffset = " + FormatNumbers(origin) +
                     "\nElementSpacing = " + FormatNumbers(steps) + "\nDimSize =" + sizes + "\n";
  // Without the kinds, PLUS takes the last axis for time.
  text += layout.frames > 1 || IsForPlus(source.metadata.tags) ? "Kinds =" + kinds + "\n" : "";
  text += layout.channels > 1 ? "ElementNumberOfChannels = " + std::to_string(layout.channels) + "\n" : "";
  for (const Metadata::Tags & tags :
       { source.metadata.tags, TimestampsOf(isSweep || times.AreEven() ? Times() : times) })
  {
    for (const auto & tag : tags)
    {
      // After a key with no value, MetaIO would take the next line for one.
      const bool hasValue = tag.second.find_first_not_of(" \t=:") != std::string::npos;
      text += CanHold(tag) && hasValue ? tag.first + " = " + tag.second + "\n" : "";
    }
  }
  if (source.format == "NRRD" && isSweep && ValueOf(source.metadata.tags, OrientationKey).empty())
  {
    // PLUS assumes this of a NRRD file, and refuses a MetaImage that does not say it.
    text += std::string(OrientationKey) + " = MF\n";
  }
  return text;
}
} // namespace

Source
OpenMetaImage(const fs::path & path)
{
  const TextHeader header(path, TextHeader::Dialect::MetaImage);
  if (!header.end && header.pixelFiles.empty())
  {
    throw std::runtime_error("not a MetaImage file, or a truncated one");
  }
  Metadata metadata;
  for (TextHeader::Line line : header.lines)
  {
    if (line.key == Mark::Key)
    {
      metadata.mark = Mark::TakeFrom(line.value);
    }
    else if (!line.key.empty() && !IsField(line.key))
    {
      metadata.tags.emplace_back(line.key, line.value);
    }
  }
  const Grid                   grid(header);
  const std::vector<NamedAxis> axes = AxesOf(header, grid, metadata.tags);
  Storage                      storage = StorageOf(axes, TypeOf(header), metadata.tags);
  storage.isBigEndian = IsTrue(header.Value({ "BinaryDataByteOrderMSB", "ElementByteOrderMSB" })) &&
                        header.Value({ "BinaryData" }).find_first_of("Ff0") != 0;
  Source source = ReadStored(storage, PixelsOf(header, storage.GetLayout()));
  source.geometry = GeometryOf(grid, storage);
  metadata.times = TakeTimes(metadata.tags, source.layout.frames, 0);
  if (const std::size_t k = storage.Find(Role::Time); k > 0 && k < axes.size())
  {
    // A step of 1 is what a writer puts who knows none.
    const bool isInSeconds = axes[k].kind == "time" || (k > 3 && grid.steps[k - 1] != 1);
    if (isInSeconds && !metadata.times)
    {
      metadata.times = Times::Even(source.layout.frames, grid.steps[k - 1], grid.origin[k - 1]);
    }
    if (k == 3 && isInSeconds)
    {
      source.geometry.origin[2] = 0;
    }
    else if (k == 3 && std::isnormal(grid.steps[2]))
    {
      // For a user who calls the frames a volume.
      source.geometry.spacing[2] = std::abs(grid.steps[2]);
    }
  }
  source.metadata = std::move(metadata);
  source.hints.mayBeVectors = source.layout.channels > 1 && ValueOf(source.metadata.tags, ImageTypeKey) != "RGB_COLOR";
  source.fields = MetaFields{ std::make_shared<const TextHeader>(header), storage };
  return source;
}

std::vector<std::string>
MetaImageCaveats(const Source & source, const std::string &)
{
  const Metadata::Tags & tags = source.metadata.tags;
  if (FittingFieldsOf<MetaFields>(source) != nullptr || std::all_of(tags.begin(), tags.end(), CanHold))
  {
    return {};
  }
  return { "MetaImage cannot hold fields that are too long or have a reserved name" };
}

Encoder
StartMetaImage(const Source & source, const Destination & destination)
{
  const auto *   own = FittingFieldsOf<MetaFields>(source);
  const unsigned spaceAxes = SpaceAxesFor(source);
  const Storage storage = own != nullptr ? own->storage.Resized(source.layout) : Storage::For(source.layout, spaceAxes);
  std::string   text =
    own != nullptr ? KeptLines(*own->header, storage, source.metadata.tags) : NewLines(source, spaceAxes);
  text += source.metadata.mark ? Mark::Key + (" = " + source.metadata.mark.Text()) + "\n" : "";
  text += "BinaryData = True\nBinaryDataByteOrderMSB = False\nCompressedData = False\nElementType = " +
          std::string(Types.at(static_cast<std::size_t>(source.layout.type)).first) +
          "\nElementDataFile = " + (destination.pixelFile.empty() ? "LOCAL" : destination.pixelFile) + "\n";
  destination.write(text.data(), text.size());
  return WriteStored(storage, destination.writePixels);
}
} // namespace despeckle
