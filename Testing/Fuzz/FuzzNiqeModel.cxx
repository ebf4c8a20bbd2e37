// Any text is either refused, or is a NIQE model that can be used and that saves to the same text after loading again.
#include "despeckleNiqe.h"

#include <cstdint>
#include <sstream>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  despeckle::NiqeModel model;
  try
  {
    std::istringstream text(std::string(data, data + size));
    model = despeckle::NiqeModel::Load(text);
  }
  catch (const std::invalid_argument &)
  {
    return 0;
  }
  std::stringstream  saved;
  std::ostringstream savedAgain;
  model.Save(saved);
  despeckle::NiqeModel::Load(saved).Save(savedAgain);
  if (saved.str() != savedAgain.str() || model.DistanceTo(model) > 0)
  {
    std::abort();
  }
  return 0;
}
