#include "despeckleSequences.h"

#include "despeckleNumbers.h"

#include <map>
#include <set>

namespace despeckle
{
namespace
{
using Role = Storage::Role;
using Tag = Metadata::Tags::value_type;


bool
IsIndexTag(const Tag & tag)
{
  return tag.first.rfind("axis ", 0) == 0 && tag.first.find(" index ") != std::string::npos;
}

bool
IsSlicerSequence(const Metadata::Tags & tags)
{
  return std::any_of(tags.begin(), tags.end(), [](const Tag & tag) {
    return IsIndexTag(tag) || tag.first.rfind("MultiVolume.", 0) == 0;
  });
}

std::string
ValueOf(const Metadata::Tags & tags, const std::string & key)
{
  const auto found = std::find_if(tags.begin(), tags.end(), [&](const Tag & tag) { return tag.first == key; });
  return found != tags.end() ? found->second : "";
}

Times
TimesOf(std::vector<double> values, Coordinate frames, double unit)
{
  std::transform(values.begin(), values.end(), values.begin(), [=](double value) { return value * unit; });
  return static_cast<Coordinate>(values.size()) == frames ? Times(std::move(values)) : Times();
}

double
LookUp(const std::map<std::string, double> & units, const std::string & name)
{
  const auto found = units.find(LowerCase(name));
  return found != units.end() ? found->second : 0;
}
} // namespace

Storage
StorageOf(const std::vector<NamedAxis> & axes, SampleType type, const Metadata::Tags & tags)
{
  const auto isTime = [](const NamedAxis & axis) { return axis.kind == "list" || axis.kind == "time"; };
  const auto isSpace = [](const NamedAxis & axis) {
    return axis.kind.empty() || axis.kind == "domain" || axis.kind == "space";
  };
  const bool namesTime = std::any_of(axes.begin(), axes.end(), isTime);
  const bool namesColour = std::any_of(
    axes.begin(), axes.end(), [](const NamedAxis & axis) { return axis.kind.find("color") != std::string::npos; });
  const auto spaceAxes = std::count_if(axes.begin(), axes.end(), isSpace);
  const auto lastInSpace =
    !namesTime && spaceAxes == 3 && ThirdAxisIsTime("domain", true, HasFrameTags(tags)) ? Role::Y : Role::Z;

  Storage    storage{ {}, type };
  const auto isTaken = [&](Role role) { return storage.Find(role) < storage.axes.size(); };
  for (const NamedAxis & axis : axes)
  {
    Role role = Role::Channel;
    if (isSpace(axis))
    {
      role =
        !isTaken(Role::X) ? Role::X : (!isTaken(Role::Y) ? Role::Y : (!isTaken(lastInSpace) ? Role::Z : Role::Time));
    }
    else if (isTime(axis) || (axis.kind == "vector" && !namesTime &&
                              (axis.size > 4 || namesColour || isTaken(Role::Channel) || IsSlicerSequence(tags))))
    {
      role = Role::Time;
    }
    if (isTaken(role) && axis.size > 1 && storage.axes[storage.Find(role)].size == 1)
    {
      storage.axes[storage.Find(role)].role = Role::Idle;
    }
    if (isTaken(role) && axis.size > 1)
    {
      throw std::runtime_error("it has more axes than three of space, one of time and one of colour");
    }
    storage.axes.push_back({ isTaken(role) ? Role::Idle : role, axis.size });
  }
  return storage;
}

Times
TakeTimes(Metadata::Tags & tags, Coordinate frames, double secondsPerIndex)
{
  std::vector<double> stamps(frames, NAN);
  Times               indexed;
  for (const auto & [key, value] : tags)
  {
    const std::size_t end = key.find('_', FrameTagPrefix.size());
    if (key.rfind(FrameTagPrefix, 0) == 0 && end != std::string::npos && key.substr(end) == "_Timestamp")
    {
      const double frame = NumberIn(key.substr(FrameTagPrefix.size(), end - FrameTagPrefix.size()), -1);
      if (frame >= 0 && frame < static_cast<double>(frames))
      {
        stamps[static_cast<std::size_t>(frame)] = NumberIn(value, NAN);
      }
    }
    else if (IsIndexTag({ key, {} }) && key.find("values") != std::string::npos)
    {
      indexed = TimesOf(NumbersIn(value), frames, secondsPerIndex);
    }
  }
  if (indexed)
  {
    tags.erase(std::remove_if(tags.begin(), tags.end(), IsIndexTag), tags.end());
    return indexed;
  }
  const Times labelled = TimesOf(NumbersIn(ValueOf(tags, "MultiVolume.FrameLabels")),
                                 frames,
                                 SecondsPer(ValueOf(tags, "MultiVolume.FrameIdentifyingDICOMTagUnits")));
  return labelled ? labelled : Times(stamps);
}

Metadata::Tags
TimestampsOf(const Times & times)
{
  Metadata::Tags tags;
  for (const double time : times.Seconds())
  {
    std::string number = std::to_string(tags.size());
    number.insert(0, 4 - std::min<std::size_t>(number.size(), 4), '0');
    tags.emplace_back(std::string(FrameTagPrefix) + number + "_Timestamp", FormatNumber(time));
  }
  return tags;
}

bool
IsPortable(const Metadata::Tags::value_type & tag)
{
  // The lengths are those that ITK's reader of MetaImage takes.
  const auto & [key, value] = tag;
  return !key.empty() && key[0] != '#' && key.size() < 250 && value.size() < 495 && !IsMetaImageField(key) &&
         key.find_first_of("=:\n\r") == std::string::npos && value.find_first_of("\n\r") == std::string::npos;
}

bool
IsMetaImageField(const std::string & key)
{
  static const std::set<std::string> fields{ "AnatomicalOrientation",
                                             "BinaryData",
                                             "BinaryDataByteOrderMSB",
                                             "CenterOfRotation",
                                             "CompressedData",
                                             "CompressedDataSize",
                                             "DimSize",
                                             "ElementByteOrderMSB",
                                             "ElementDataFile",
                                             "ElementMax",
                                             "ElementMin",
                                             "ElementNumberOfChannels",
                                             "ElementSize",
                                             "ElementSpacing",
                                             "ElementType",
                                             "HeaderSize",
                                             "Kinds",
                                             "NDims",
                                             "ObjectType",
                                             "Offset",
                                             "Orientation",
                                             "Origin",
                                             "Position",
                                             "Rotation",
                                             "TransformMatrix" };
  return fields.count(key) > 0;
}

double
SecondsPer(const std::string & unit)
{
  return LookUp(
    { { "s", 1 }, { "sec", 1 }, { "seconds", 1 }, { "ms", 1e-3 }, { "msec", 1e-3 }, { "us", 1e-6 }, { "min", 60 } },
    unit);
}

double
MillimetresPer(const std::string & unit)
{
  return LookUp({ { "mm", 1 },
                  { "cm", 10 },
                  { "m", 1e3 },
                  { "inch", 25.4 },
                  { "nm", 1e-6 },
                  { "um", 1e-3 },
                  { "micron", 1e-3 },
                  { "microns", 1e-3 },
                  { "\xC2\xB5m", 1e-3 },
                  { "\xB5m", 1e-3 },
                  { "\\u00b5m", 1e-3 } },
                unit);
}
} // namespace despeckle
