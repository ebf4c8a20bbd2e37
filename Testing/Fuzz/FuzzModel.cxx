// Any text is either refused, or is a model that saves, loads again and can be used.
#include "despeckleBandNoise.h"

#include <cstdint>
#include <sstream>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  std::istringstream text(std::string(data, data + size));
  const auto         model = despeckle::SpeckleModel::Load(text);
  std::stringstream  saved;
  model.Save(saved);
  if (despeckle::SpeckleModel::Load(saved) != model || !(model.GetDeviation(model.GetTypicalLevel()) >= 0))
  {
    std::abort();
  }
  if (model.HasSpeckle())
  {
    despeckle::TabulateGreyCurve(model, -2);
    despeckle::BandVariances(model, despeckle::Wavelet("haar"), 3, { 64, 64, 64 });
  }
  return 0;
}
catch (const std::invalid_argument &)
{
  return 0;
}
