#include "despeckleDicomVendorVolumes.h"

#include "despeckleDicomTags.h"
#include "despeckleNumbers.h"
#include "despeckleThirdAxis.h"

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

/** The decimal strings of an element in the block that a creator has reserved. In implicit VR, they are only bytes. */
std::vector<double>
PrivateDecimals(DcmItem & dataset, Uint16 group, const std::string & creator, Uint16 element)
{
  for (Uint16 block = 0x10; block <= 0xFF; ++block)
  {
    const DcmTagKey tag(group, static_cast<Uint16>(block << 8U | element));
    DcmElement *    found = nullptr;
    if (TextOf(&dataset, { group, block }) != creator || dataset.findAndGetElement(tag, found).bad())
    {
      continue;
    }
    std::string text = TextOf(&dataset, tag);
    if (found->getVR() == EVR_UN || found->getVR() == EVR_UNKNOWN)
    {
      text.resize(std::min<Uint32>(found->getLengthField(), 64));
      found->getPartialValue(text.data(), 0, static_cast<Uint32>(text.size()));
    }
    std::replace_if(
      text.begin(), text.end(), [](char letter) { return letter == '\\' || letter == '\0'; }, ' ');
    return NumbersIn(WithDecimalPoints(text));
  }
  return {};
}

/** Its voxels are cubes, and its aspect ratio is their side in micrometres. */
Vector
ArtemisSpacingOf(DcmItem & dataset)
{
  // A converter may have reduced the ratio to 1 by 1.
  constexpr double finest = 0.01;
  double           side = NumberOf(&dataset, DCM_PixelAspectRatio).value_or(0) / 1000;
  for (const char * creator : { "Eigen, Inc", "Eigen Artemis" })
  {
    const std::vector<double> own = PrivateDecimals(dataset, 0x1129, creator, 0x16);
    side = side < finest && !own.empty() && std::isfinite(own[0]) ? own[0] : side;
  }
  return side >= finest ? Vector{ side, side, side } : Vector{};
}

std::optional<Vector>
PhilipsSpacingOf(DcmItem & dataset, double frames)
{
  const std::string         creator = "Philips US Imaging DD 036";
  const std::vector<double> sizes = PrivateDecimals(dataset, 0x200D, creator, 0x01);
  const std::vector<double> steps = PrivateDecimals(dataset, 0x200D, creator, 0x03);
  // The frames may only be a rendering of a volume that lies in a private element.
  const std::vector shown{ NumberOf(&dataset, DCM_Columns).value_or(0),
                           NumberOf(&dataset, DCM_Rows).value_or(0),
                           frames };
  const bool        isRendering = sizes.size() == 3 && !std::is_permutation(sizes.begin(), sizes.end(), shown.begin());
  const bool        isGiven =
    steps.size() == 3 && std::all_of(steps.begin(), steps.end(), [](double step) { return step > 0 && step < 1e3; });
  return isGiven && !isRendering ? std::optional(Vector{ steps[0], steps[1], steps[2] }) : std::nullopt;
}
} // namespace

std::optional<Vector>
VendorSpacingOf(DcmItem & dataset)
{
  if (const std::optional<Cartesian> cartesian = CartesianOf(dataset))
  {
    return cartesian->spacing;
  }
  const double frames = NumberOf(&dataset, DCM_NumberOfFrames).value_or(1);
  if (frames < 2 || dataset.tagExists(DCM_PerFrameFunctionalGroupsSequence))
  {
    return std::nullopt;
  }
  const bool isArtemis = IsArtemis(TextOf(&dataset, DCM_Manufacturer), TextOf(&dataset, DCM_ManufacturerModelName));
  return isArtemis ? ArtemisSpacingOf(dataset) : PhilipsSpacingOf(dataset, frames);
}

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
