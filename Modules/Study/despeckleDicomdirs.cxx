#include "despeckleDicomdirs.h"

#include "despeckleByteRange.h"
#include "despeckleDicomDirectory.h"

namespace despeckle
{
namespace
{
DicomPointer
OpenIfSound(const fs::path & path)
{
  try
  {
    return OpenDicom(path);
  }
  catch (const FileError &)
  {
    return nullptr;
  }
}

/** Returns false if another's index is in the way. */
bool
WriteDicomdir(const dicom::File & model, const fs::path & target, const fs::path & root, const JobOptions & options)
{
  const fs::path folder = FolderOf(target);
  // Runs that share a folder add to each other's index.
  const os::FolderLock                  lock = os::LockFolder(folder);
  const DicomPointer                    existing = OpenIfSound(target);
  const bool                            isOurs = existing && dicom::Directory::IsOurs(*existing);
  std::vector<std::vector<std::string>> ids = model.ReferencedFiles();
  if (isOurs)
  {
    const auto listed = existing->ReferencedFiles();
    ids.insert(ids.end(), listed.begin(), listed.end());
  }
  dicom::Directory directory(model);
  bool             listsAny = false;
  for (const std::vector<std::string> & id : std::set(ids.begin(), ids.end()))
  {
    const fs::path     relative = PathOfId(folder, id);
    const DicomPointer result = LeadsOutside(folder, relative) ? nullptr : OpenIfSound(folder / relative);
    if (result && result->GetIdentity().making)
    {
      directory.Add(*result, id);
      listsAny = true;
    }
  }
  if (!listsAny)
  {
    return true;
  }
  // Within the input, it may be an original.
  if (IsTaken(target) && !isOurs && (!options.overwrite || LiesWithin(target, root)))
  {
    return false;
  }
  const std::string bytes = directory.ToBytes();
  if (!isOurs || ByteRange(target).Text(0, bytes.size() + 1) != bytes)
  {
    WriteWhole(target, bytes, { model.Path() }, *options.ledger, true);
  }
  return true;
}
} // namespace

std::vector<Record>
WriteDicomdirs(const fs::path & input, const Listing & listing, const fs::path & output, const JobOptions & options)
{
  std::vector<Record> records;
  for (const fs::path & name : fs::is_directory(input) ? listing.files : std::vector{ input.filename() })
  {
    const fs::path     source = listing.root / name;
    const fs::path     target = output / name;
    const DicomPointer model = IsNamedDicomdir(name) ? OpenIfSound(source) : nullptr;
    try
    {
      if (model && !Blaming(target, [&] { return WriteDicomdir(*model, target, listing.root, options); }))
      {
        const FileError cause(target, "is another program's index, and was left as it is");
        records.push_back({ source, {}, Record::Status::Skipped, cause.what() });
      }
    }
    catch (const FileError & error)
    {
      records.push_back({ source, {}, Record::Status::Failed, error.what() });
    }
  }
  return records;
}
} // namespace despeckle
