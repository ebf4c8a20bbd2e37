#include "despeckleWalk.h"

#include "despeckleStagedOutput.h"
#include "itksys/SystemTools.hxx"

#include <iterator>

namespace despeckle
{
namespace
{
void
Walk(const fs::path & relative, const fs::path & excluded, Listing & listing)
{
  const auto passOver = [&](const fs::path & path, Record::Status status, const std::string & reason) {
    listing.passedOver.push_back({ path, {}, status, reason });
  };
  const fs::path  folder = listing.root / relative;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator(); entry.increment(error))
  {
    const fs::path  name = relative / entry->path().filename();
    std::error_code unknown;
    if (entry->is_regular_file(unknown))
    {
      listing.files.push_back(name);
    }
    else if (!entry->is_directory(unknown))
    {
      passOver(entry->path(),
               Record::Status::Skipped,
               entry->is_symlink(unknown) ? "a link that leads to no file" : "not a regular file");
    }
    else if (entry->is_symlink(unknown))
    {
      passOver(entry->path(), Record::Status::Skipped, "a link to a folder, which is not followed");
    }
    else if (!fs::equivalent(entry->path(), excluded, unknown) && !StagedOutput::IsStagingFolder(name))
    {
      Walk(name, excluded, listing);
    }
  }
  if (error)
  {
    passOver(folder, Record::Status::Failed, FileError(folder, "cannot be listed: " + error.message()).what());
  }
}

/** A disc's names are in capitals, but a system may show them in lower case, or with the disc's ";1". */
fs::path
AsOnDisk(const fs::path & folder, const std::string & name)
{
  const std::string lower = itksys::SystemTools::LowerCase(name);
  for (const std::string & spelling : { name, lower, name + ";1", name + ".;1", lower + "." })
  {
    if (IsTaken(folder / spelling))
    {
      return spelling;
    }
  }
  return name;
}

/** What an index lists is no stray file, so it is a failure if it is gone or no longer DICOM. */
void
RequireListed(const fs::path & index, const fs::path & relative, Listing & listing, std::set<fs::path> & lost)
{
  const fs::path path = listing.root / relative;
  try
  {
    Blaming(path, [&] { RequireReadable(path); });
    if (!dicom::LooksLikeDicom(path))
    {
      throw FileError(path, "not a DICOM file, or a truncated one");
    }
  }
  catch (const FileError & error)
  {
    if (lost.insert(relative).second)
    {
      listing.passedOver.push_back(
        { path, {}, Record::Status::Failed, error.what() + (", though " + index.string() + " lists it") });
    }
  }
}

void
RequireAllListed(const std::vector<fs::path> & indices, Listing & listing)
{
  std::set<fs::path> lost;
  for (const fs::path & index : indices)
  {
    try
    {
      for (const fs::path & name : ListDirectoryIndex(listing.root / index).files)
      {
        RequireListed(listing.root / index, index.parent_path() / name, listing, lost);
      }
    }
    catch (const FileError &)
    {
      // A damaged index is reported as the file that it is.
      continue;
    }
  }
  std::vector<fs::path> & files = listing.files;
  files.erase(std::remove_if(files.begin(), files.end(), [&](const fs::path & name) { return lost.count(name) > 0; }),
              files.end());
}
} // namespace

Listing
ListFolder(const fs::path & folder, const fs::path & excluded)
{
  Listing listing{ folder, {}, {} };
  Walk({}, excluded, listing);
  std::sort(listing.files.begin(), listing.files.end());
  return listing;
}

fs::path
PathOfId(const fs::path & folder, const std::vector<std::string> & id)
{
  fs::path relative;
  for (const std::string & part : id)
  {
    relative /= AsOnDisk(folder / relative, part);
  }
  return relative;
}

bool
LeadsOutside(const fs::path & folder, const fs::path & relative)
{
  const bool climbs = relative.has_root_path() || std::count(relative.begin(), relative.end(), "..") > 0;
  return climbs || (IsTaken(folder / relative) && !LiesWithin(folder / relative, folder));
}

bool
IsNamedDicomdir(const fs::path & path)
{
  return itksys::SystemTools::UpperCase(path.filename().string()) == "DICOMDIR";
}

Listing
ListDirectoryIndex(const fs::path & index)
{
  Listing listing{ FolderOf(index), {}, {} };
  for (const std::vector<std::string> & parts : OpenDicom(index)->ReferencedFiles())
  {
    const fs::path relative = PathOfId(listing.root, parts);
    if (LeadsOutside(listing.root, relative))
    {
      listing.passedOver.push_back(
        { index,
          {},
          Record::Status::Failed,
          FileError(index, "the path " + relative.string() + " leads outside the study").what() });
    }
    else
    {
      listing.files.push_back(relative.lexically_normal());
    }
  }
  std::sort(listing.files.begin(), listing.files.end());
  listing.files.erase(std::unique(listing.files.begin(), listing.files.end()), listing.files.end());
  return listing;
}

bool
IsStudy(const fs::path & input)
{
  std::error_code unknown;
  return fs::is_directory(input, unknown) || (IsNamedDicomdir(input) && fs::is_regular_file(input, unknown));
}

Listing
ListStudy(const fs::path & input, const fs::path & output)
{
  std::error_code unknown;
  if (!IsStudy(input))
  {
    throw std::invalid_argument(input.string() + " is neither a folder nor a DICOMDIR");
  }
  if (fs::exists(output, unknown) && !fs::is_directory(output, unknown))
  {
    throw std::invalid_argument(input.string() + " is a study and " + output.string() +
                                " is a file, but both must be files or both folders");
  }
  const bool isFolder = fs::is_directory(input, unknown);
  if (fs::equivalent(isFolder ? input : FolderOf(input), Resolved(output), unknown))
  {
    throw std::invalid_argument(output.string() + " is the input's own folder, and an input is never overwritten");
  }
  Listing               listing = isFolder ? ListFolder(input, Resolved(output)) : ListDirectoryIndex(input);
  std::vector<fs::path> indices(isFolder ? 0 : 1, input.filename());
  std::copy_if(listing.files.begin(), listing.files.end(), std::back_inserter(indices), IsNamedDicomdir);
  RequireAllListed(indices, listing);
  return listing;
}
} // namespace despeckle
