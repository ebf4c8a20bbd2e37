#ifndef despeckleModelFile_h
#define despeckleModelFile_h

#include "despeckleStagedOutput.h"

#include <fstream>
#include <sstream>

// For any model that has Save() and Load(). Errors are FileErrors.
namespace despeckle
{
template <typename TModel>
TModel
LoadModel(const fs::path & path, Ledger & ledger)
{
  return Blaming(path, [&] {
    RequireReadable(path);
    ledger.NoteInput(FileStamp(path));
    std::ifstream stream(path, std::ios::binary);
    return TModel::Load(stream);
  });
}

template <typename TModel>
void
SaveModel(const TModel & model, const fs::path & path, Ledger & ledger, bool overwrite)
{
  std::ostringstream stream;
  model.Save(stream);
  WriteWhole(path, stream.str(), {}, ledger, overwrite);
}
} // namespace despeckle

#endif
