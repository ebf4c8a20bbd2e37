#include "despeckleSequences.h"

#include "despeckleNumbers.h"
#include "despeckleUnits.h"

namespace despeckle
{
namespace
{
using Role = Storage::Role;
using Tag = Metadata::Tags::value_type;
using Dialect = TextHeader::Dialect;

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

Times
TimesOf(std::vector<double> values, Coordinate frames, double unit)
{
  std::transform(values.begin(), values.end(), values.begin(), [=](double value) { return value * unit; });
  return static_cast<Coordinate>(values.size()) == frames ? Times(std::move(values)) : Times();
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

Metadata::Tags::value_type
Respelt(Metadata::Tags::value_type tag, Dialect from)
{
  std::string & key = tag.first;
  const bool    isOfFrame = key.rfind(FrameTagPrefix, 0) == 0;
  const auto    start = isOfFrame ? std::min(key.find('_', FrameTagPrefix.size()), key.size()) : 0;
  for (const auto & [inNrrd, inMetaImage] :
       { std::pair<std::string, std::string>("ultrasound image orientation", OrientationKey),
         { NrrdImageTypeKey, ImageTypeKey },
         { "_Status", "_ImageStatus" } })
  {
    if (key.substr(start) == (from == Dialect::Nrrd ? inNrrd : inMetaImage))
    {
      key.replace(start, key.size(), from == Dialect::Nrrd ? inMetaImage : inNrrd);
      break;
    }
  }
  return tag;
}

bool
IsForPlus(const Metadata::Tags & tags)
{
  return HasFrameTags(tags) || !ValueOf(tags, OrientationKey).empty();
}
} // namespace despeckle
