#include "despeckleModelFile.h"

#include "despeckleStagedOutput.h"

#include <fstream>
#include <sstream>

namespace despeckle
{
SpeckleModel
LoadModel(const fs::path & path)
{
  return Blaming(path, [&] {
    RequireReadable(path);
    std::ifstream stream(path, std::ios::binary);
    return SpeckleModel::Load(stream);
  });
}

void
SaveModel(const SpeckleModel & model, const fs::path & path, bool overwrite)
{
  std::ostringstream stream;
  model.Save(stream);
  const std::string text = stream.str();
  StagedOutput      output(path);
  output.Write(text.data(), text.size());
  if (!output.Commit(overwrite))
    ThrowTaken(path);
}
} // namespace despeckle
