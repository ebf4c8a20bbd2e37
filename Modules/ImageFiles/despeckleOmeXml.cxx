#include "despeckleOmeXml.h"

#include "despeckleNumbers.h"
#include "despeckleStorage.h"
#include "despeckleUnits.h"

#if __has_include("itk_expat.h")
#include "itk_expat.h"
#else
#include <expat.h>
#endif

#include <map>
#include <set>

namespace despeckle
{
namespace
{
struct Element
{
  std::string
  Value(const std::string & key, const char * absent = "") const
  {
    const auto found = attributes.find(key);
    return found != attributes.end() ? found->second : absent;
  }
  double
  Number(const std::string & key, double absent = 0) const
  {
    return NumberIn(Value(key), absent);
  }

  /** Without the prefix of its namespace. */
  std::string                        name;
  std::map<std::string, std::string> attributes;
  std::string                        text;
  /** Its place in the document. */
  std::size_t first{};
  std::size_t end{};
};

using Elements = std::vector<Element>;

/** In the order in which they start. */
Elements
Parse(const std::string & document)
{
  struct State
  {
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser{ XML_ParserCreate(nullptr), XML_ParserFree };
    Elements                                                elements;
    std::vector<std::size_t>                                open;

    std::size_t
    Place(bool afterTag) const
    {
#if XML_MINOR_VERSION >= 9
      return XML_GetCurrentByteIndex64(parser.get()) + (afterTag ? XML_GetCurrentByteCount64(parser.get()) : 0);
#else
      return XML_GetCurrentByteIndex(parser.get()) + (afterTag ? XML_GetCurrentByteCount(parser.get()) : 0);
#endif
    }
  } state;
  const auto start = [](void * data, const char * name, const char ** attributes) {
    auto &            own = *static_cast<State *>(data);
    const std::string whole = name;
    own.open.push_back(own.elements.size());
    own.elements.push_back({ whole.substr(whole.find(':') + 1), {}, {}, own.Place(false) });
    for (; *attributes != nullptr; attributes += 2)
    {
      own.elements.back().attributes[attributes[0]] = attributes[1];
    }
  };
  const auto end = [](void * data, const char *) {
    auto & own = *static_cast<State *>(data);
    own.elements[own.open.back()].end = own.Place(true);
    own.open.pop_back();
  };
  XML_SetUserData(state.parser.get(), &state);
  XML_SetElementHandler(state.parser.get(), start, end);
  XML_SetCharacterDataHandler(state.parser.get(), [](void * data, const char * text, int length) {
    auto & own = *static_cast<State *>(data);
    own.elements[own.open.back()].text.append(text, length);
  });
  // OME declares no entities, and they could make a short text endless.
  if (document.find("<!ENTITY") != std::string::npos ||
      XML_Parse(state.parser.get(), document.data(), static_cast<int>(document.size()), 1) == XML_STATUS_ERROR)
  {
    throw std::runtime_error("its OME description is not well-formed XML");
  }
  return state.elements;
}

/** Those of a name that lie inside an element. */
Elements
Within(const Elements & all, const Element & outer, const std::string & name)
{
  Elements found;
  auto     next =
    std::partition_point(all.begin(), all.end(), [&](const Element & each) { return each.first <= outer.first; });
  for (; next != all.end() && next->first < outer.end; ++next)
  {
    found.insert(found.end(), next->name == name ? 1 : 0, *next);
  }
  return found;
}

std::string
WithoutUuids(const std::string & document, const Elements & all)
{
  std::string kept;
  std::size_t place = 0;
  for (const Element & uuid : Within(all, all[0], "UUID"))
  {
    kept.append(document, place, std::max(uuid.first, place) - place);
    place = std::max(uuid.end, place);
  }
  kept.append(document, place);
  const std::size_t key = all[0].attributes.count("UUID") > 0 ? kept.find("UUID", all[0].first) : std::string::npos;
  if (const std::size_t quote = kept.find_first_of("\"'", key); quote != std::string::npos)
  {
    kept.erase(key, kept.find(kept[quote], quote + 1) + 1 - key);
  }
  return kept;
}

bool
IsTimeFirst(const Element & pixels)
{
  const std::string order = pixels.Value("DimensionOrder");
  return order.find('T') < order.find('Z');
}

/** For each of this file's pages, the number of its plane in the order of the dimensions. -1 where it has none. */
std::vector<double>
PlanesOf(const Elements & all, const Element & pixels, Coordinate pages)
{
  const bool            isTimeFirst = IsTimeFirst(pixels);
  const Elements        blocks = Within(all, pixels, "TiffData");
  std::vector<double>   planes(pages, -1);
  std::set<std::string> files;
  for (const Element & uuid : Within(all, pixels, "UUID"))
  {
    files.insert(uuid.text);
  }
  for (const Element & block : blocks.empty() ? Elements(1) : blocks)
  {
    const Elements uuids = Within(all, block, "UUID");
    if (files.size() > 1 && !uuids.empty() && uuids[0].text != all[0].Value("UUID"))
    {
      continue;
    }
    const double z = block.Number("FirstZ");
    const double t = block.Number("FirstT");
    const double plane = isTimeFirst ? t + z * pixels.Number("SizeT", 1) : z + t * pixels.Number("SizeZ", 1);
    const double first = block.Number("IFD");
    const double count =
      block.Number("PlaneCount", block.Number("NumPlanes", block.Value("IFD").empty() ? HUGE_VAL : 1));
    const auto inFile = [&](double page) { return std::lround(std::clamp(page, 0.0, static_cast<double>(pages))); };
    for (auto page = inFile(first); page < inFile(first + count); ++page)
    {
      planes[page] = plane + static_cast<double>(page) - first;
    }
  }
  return planes;
}

/** Sets the axes, and the order of the pages. Returns whether the file holds the whole image. */
bool
ReadOrder(const Elements & all, const Element & pixels, Coordinate pages, TiffStack & stack)
{
  const Coordinate                                depth = SizeOfAxis(pixels.Number("SizeZ", 1));
  const Coordinate                                frames = SizeOfAxis(pixels.Number("SizeT", 1));
  const bool                                      isTimeFirst = IsTimeFirst(pixels);
  std::map<std::pair<double, double>, Coordinate> pageAt;
  std::array<std::set<double>, 2>                 taken;
  const std::vector<double>                       planes = PlanesOf(all, pixels, pages);
  for (Coordinate page = 0; page < pages; ++page)
  {
    const auto   inner = static_cast<double>(isTimeFirst ? frames : depth);
    const double fast = std::fmod(planes[page], inner);
    const double slow = std::floor(planes[page] / inner);
    const auto   place = isTimeFirst ? std::pair(fast, slow) : std::pair(slow, fast);
    pageAt[place] = page;
    taken[0].insert(place.first);
    taken[1].insert(place.second);
  }
  const Elements uuids = Within(all, pixels, "UUID");
  const bool     isPart =
    std::any_of(uuids.begin(), uuids.end(), [&](const Element & uuid) { return uuid.text != uuids[0].text; });
  stack.frames = isPart ? static_cast<Coordinate>(taken[0].size()) : frames;
  stack.depth = isPart ? static_cast<Coordinate>(taken[1].size()) : depth;
  if (static_cast<Coordinate>(pageAt.size()) < pages || *std::min_element(planes.begin(), planes.end()) < 0)
  {
    throw std::runtime_error("its OME description does not say which picture each of its pages is");
  }
  for (const auto & [place, page] : pageAt)
  {
    stack.pages.push_back(page);
  }
  return !isPart;
}
} // namespace

bool
IsOmeXml(const std::string & description)
{
  return description.rfind('<', 0) == 0 &&
         (description.find("<OME") != std::string::npos || description.find(":OME") != std::string::npos);
}

void
ReadOmeXml(const std::string & description, Coordinate pages, TiffStack & stack)
{
  const Elements all = Parse(description);
  const Elements images = Within(all, all[0], "Pixels");
  stack.keptDescription.reset();
  if (images.empty())
  {
    stack.notes.emplace_back("its OME description is in another file, so its axes and spacing are not known");
    return;
  }
  if (images.size() > 1)
  {
    throw std::runtime_error("its OME description lists several images; save each as a file of its own");
  }
  const Element & pixels = images[0];
  const Elements  channels = Within(all, pixels, "Channel");
  // A page in colour counts as several channels too.
  const double count = pixels.Number("SizeC", 1);
  if (count > 1 && (channels.size() > 1 ||
                    count * pixels.Number("SizeZ", 1) * pixels.Number("SizeT", 1) == static_cast<double>(pages)))
  {
    RefuseChannelPages();
  }
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const std::string key = std::string("PhysicalSize") + "XYZ"[axis];
    const double      size = pixels.Number(key) * MillimetresPer(pixels.Value(key + "Unit", "um"));
    stack.spacing[axis] = size > 0 ? size : stack.spacing[axis];
  }
  stack.frameTime = pixels.Number("TimeIncrement") * SecondsPer(pixels.Value("TimeIncrementUnit", "s"));
  if (ReadOrder(all, pixels, pages, stack))
  {
    stack.keptDescription = WithoutUuids(description, all);
  }
  else
  {
    stack.notes.emplace_back("it is one file of an OME set, and its result stands alone");
  }
}
} // namespace despeckle
