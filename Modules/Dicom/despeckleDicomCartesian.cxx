#include "despeckleDicomCartesian.h"

#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcelem.h>

#include <cmath>

namespace despeckle::dicom
{
namespace
{
/** In implicit VR, a private number is only bytes. */
template <typename TNumber>
double
PrivateNumber(DcmItem & dataset, const DcmTagKey & tag)
{
  DcmElement * element = nullptr;
  TNumber      number{};
  if (dataset.findAndGetElement(tag, element).good() && !element->isaString() &&
      element->getLengthField() == sizeof number &&
      element->getPartialValue(&number, 0, sizeof number, nullptr, EBO_LittleEndian).good())
  {
    return std::isfinite(static_cast<double>(number)) ? number : 0;
  }
  return NumberOf(&dataset, tag).value_or(0);
}
} // namespace

std::optional<Cartesian>
CartesianOf(DcmItem & dataset)
{
  constexpr Uint16 group = 0x3001;
  if (TextOf(&dataset, DCM_SOPClassUID) != CartesianClassUid && TextOf(&dataset, { group, 0x0010 }) != "Philips3D")
  {
    return std::nullopt;
  }
  const double slices = PrivateNumber<std::uint32_t>(dataset, { group, 0x1001 });
  if (slices < 2 || slices > MostFrames)
  {
    return std::nullopt;
  }
  const auto millimetres = [](double centimetres) { return std::abs(10 * centimetres); };
  return Cartesian{ static_cast<unsigned>(slices),
                    { millimetres(NumberOf(&dataset, DCM_PhysicalDeltaX).value_or(0)),
                      millimetres(NumberOf(&dataset, DCM_PhysicalDeltaY).value_or(0)),
                      millimetres(PrivateNumber<double>(dataset, { group, 0x1003 })) } };
}
} // namespace despeckle::dicom
