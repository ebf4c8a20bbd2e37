#include "despeckleThirdAxis.h"

#include <cctype>
#include <sstream>

namespace despeckle
{
namespace
{
bool
IsFrameTag(const std::string & key)
{
  return key.rfind(FrameTagPrefix, 0) == 0;
}

/** DICOM pads a value with a zero, and MetaImage may list the kind of the channels first. */
std::string
LastWordOf(const std::string & value)
{
  std::istringstream words(value.substr(0, value.find('\0')));
  std::string        last;
  for (std::string word; words >> word;)
  {
    last = word;
  }
  std::transform(last.begin(), last.end(), last.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return last;
}
} // namespace

bool
HasFrameTags(const Metadata::Tags & tags)
{
  return std::any_of(tags.begin(), tags.end(), [](const auto & tag) { return IsFrameTag(tag.first); });
}

bool
ThirdAxisIsTime(const std::string & kind, bool isPlaced, bool hasFrameTags)
{
  // PLUS calls the last axis a list in the volumes that it reconstructs too, and one of space in its older sweeps.
  return kind == "time" || (kind == "list" && !isPlaced) || hasFrameTags;
}

bool
IsArtemis(const std::string & manufacturer, const std::string & model)
{
  return manufacturer.rfind("Eigen", 0) == 0 && model.rfind("Artemis", 0) == 0;
}

bool
ThirdAxisIsTime(const Dictionary & dictionary, double step, double origin)
{
  const std::vector<std::string> & keys = dictionary.keys;
  const auto has = [&](const char * key) { return std::find(keys.begin(), keys.end(), key) != keys.end(); };
  const auto wordOf = [&](const char * key) { return has(key) ? LastWordOf(dictionary.valueOf(key)) : ""; };
  if (has("0008|0070") && has("0008|1090") &&
      IsArtemis(dictionary.valueOf("0008|0070"), dictionary.valueOf("0008|1090")))
  {
    return false;
  }
  // DICOM's class for a cine loop, Ultrasound Multi-frame Image, and the retired one before it.
  const std::string sopClass = wordOf("0008|0016");
  return sopClass == "1.2.840.10008.5.1.4.1.1.3.1" || sopClass == "1.2.840.10008.5.1.4.1.1.3" ||
         ThirdAxisIsTime(wordOf(has("Kinds") ? "Kinds" : "NRRD_kinds[2]"),
                         step != 1 || origin != 0,
                         std::any_of(keys.begin(), keys.end(), IsFrameTag));
}
} // namespace despeckle
