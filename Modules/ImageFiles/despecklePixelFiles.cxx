#include "despecklePixelFiles.h"

#include "despeckleImageFormats.h"
#include "despeckleNumbers.h"
#include "despecklePaths.h"
#include "despeckleTextHeader.h"
#include "despeckleThirdAxis.h"
#include "itksys/SystemTools.hxx"

#include <fstream>
#include <mutex>
#include <sstream>

namespace despeckle
{
namespace
{
std::optional<TextHeader>
TextHeaderOf(const fs::path & path)
{
  std::error_code     unknown;
  const ImageFormat * format = fs::is_regular_file(path, unknown) ? FormatOfFile(path) : nullptr;
  if (format == nullptr || (format->name != "NRRD" && format->name != "MetaImage"))
  {
    return std::nullopt;
  }
  return TextHeader(path, format->name == "NRRD" ? TextHeader::Dialect::Nrrd : TextHeader::Dialect::MetaImage);
}

/** The usual name of a result's pixel file, and the one that is its alone. */
std::array<fs::path, 2>
PixelNamesFor(const fs::path & target)
{
  // In a header, these would be read as a pattern or end the line.
  std::string name = target.filename().string();
  std::replace_if(
    name.begin(), name.end(), [](char letter) { return letter == '%' || letter == '\n' || letter == '\r'; }, '_');
  return { target.parent_path() / fs::path(name).replace_extension(".raw"), target.parent_path() / (name + ".raw") };
}

bool
Uses(const fs::path & header, const fs::path & pixels)
{
  const std::vector<fs::path> files = PixelFilesOf(header);
  return std::any_of(files.begin(), files.end(), [&](const fs::path & file) {
    std::error_code absent;
    return fs::equivalent(file, pixels, absent);
  });
}

bool
IsUsedBesides(const fs::path & target, const fs::path & pixels)
{
  const std::array endings{ "", ".mhd", ".nhdr", ".MHD", ".NHDR" };
  return std::any_of(endings.begin(), endings.end(), [&](const char * ending) {
    const fs::path  header = fs::path(pixels).replace_extension(ending);
    std::error_code absent;
    return !fs::equivalent(header, target, absent) && Uses(header, pixels);
  });
}

bool
HaveSameBytes(const fs::path & first, const fs::path & second)
{
  return !itksys::SystemTools::FilesDiffer(first.string(), second.string());
}

void
NamePixelFile(const fs::path & header, const std::string & old, const std::string & name, const fs::path & target)
{
  std::string text = (std::ostringstream() << std::ifstream(header, std::ios::binary).rdbuf()).str();
  const bool  misleads = name.rfind("LIST", 0) == 0 || name.find_first_of(" \t=:") == 0;
  text.replace(text.rfind(old), old.size(), misleads ? "./" + name : name);
  if (!(std::ofstream(header, std::ios::binary) << text << std::flush))
  {
    ThrowUnwritable(target);
  }
}
} // namespace

std::vector<fs::path>
PixelFilesOf(const fs::path & header)
{
  const std::optional<TextHeader> text = TextHeaderOf(header);
  return text ? text->pixelFiles : std::vector<fs::path>();
}

bool
HoldsOnlyTracking(const fs::path & path)
{
  const std::optional<TextHeader> text = TextHeaderOf(path);
  const auto isOfFrame = [](const TextHeader::Line & line) { return line.key.rfind(FrameTagPrefix, 0) == 0; };
  return text && NumberIn(text->Value({ "DimSize", "sizes" }), 1) == 0 &&
         std::any_of(text->lines.begin(), text->lines.end(), isOfFrame);
}

Sources
WithPixelFiles(const Sources & files)
{
  Sources all = files;
  for (const fs::path & file : files)
  {
    const std::vector<fs::path> pixels = PixelFilesOf(file);
    all.insert(all.end(), pixels.begin(), pixels.end());
  }
  return all;
}

std::vector<FileStamp>
NoteImage(const fs::path & path, Ledger & ledger)
{
  std::vector<FileStamp> stamps{ FileStamp(path) };
  for (const fs::path & file : PixelFilesOf(path))
  {
    stamps.emplace_back(file);
  }
  for (const FileStamp & stamp : stamps)
  {
    ledger.NoteInput(stamp);
  }
  return stamps;
}

bool
IsDetached(const fs::path & target)
{
  const std::string ending = EndingOf(target);
  return ending == ".mhd" || ending == ".nhdr";
}

void
RequireImageReplaceable(const fs::path & target, const Ledger & ledger)
{
  ledger.RequireReplaceable(target);
  if (IsDetached(target))
  {
    for (const fs::path & pixels : PixelNamesFor(target))
    {
      ledger.RequireNotInput(pixels);
    }
  }
}

bool
PublishDetached(const fs::path & staged,
                const fs::path & target,
                const Sources &  sources,
                Ledger &         ledger,
                bool             overwrite)
{
  const fs::path stagedPixels = fs::path(staged).replace_extension(".raw");
  // Until its header is there, a pixel file looks like one that a kill left.
  static std::mutex     mutex;
  const std::lock_guard lock(mutex);
  RequireImageReplaceable(target, ledger);
  if (!overwrite && IsTaken(target))
  {
    return false;
  }
  const auto [usual, own] = PixelNamesFor(target);
  // The very pixels with no header are what a kill left.
  const auto isOurs = [&](const fs::path & name) {
    return !IsUsedBesides(target, name) && (Uses(target, name) || HaveSameBytes(name, stagedPixels));
  };
  const bool       takesUsual = !Uses(target, own) && (!IsTaken(usual) || isOurs(usual));
  const fs::path & pixels = takesUsual ? usual : own;
  const bool       replaces = IsTaken(pixels) && isOurs(pixels);
  if (IsTaken(pixels) && !replaces && (!overwrite || IsUsedBesides(target, pixels)))
  {
    throw FileError(target, "both names for its pixel file are taken: " + usual.string() + " and " + own.string());
  }
  NamePixelFile(staged, stagedPixels.filename().string(), pixels.filename().string(), target);
  if (overwrite)
  {
    ledger.Withdraw(target);
  }
  if (!ledger.Publish(stagedPixels, pixels, sources, replaces || (overwrite && !takesUsual)))
  {
    ThrowTaken(pixels);
  }
  return ledger.Publish(staged, target, sources, overwrite);
}
} // namespace despeckle
