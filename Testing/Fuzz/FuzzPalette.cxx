// The first words are the descriptor and a switch between plain and segmented tables. The rest is the table.
#include "despeckleDicomPalette.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcvrus.h>

#include <algorithm>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  std::vector<Uint16> words(size / 2 + 4);
  std::copy_n(data, size, reinterpret_cast<std::uint8_t *>(words.data()));
  const bool segmented = words[3] % 2 == 1;
  DcmItem    dataset;
  for (Uint16 channel = 0; channel < 3; ++channel)
  {
    auto * descriptor = new DcmUnsignedShort(DcmTag(0x0028, 0x1101 + channel, EVR_US));
    descriptor->putUint16Array(words.data(), 3);
    dataset.insert(descriptor);
    dataset.putAndInsertUint16Array(
      DcmTag(0x0028, (segmented ? 0x1221 : 0x1201) + channel, EVR_OW), words.data() + 4, words.size() - 4);
  }
  const despeckle::dicom::Palette palette(dataset, words[3] / 2 % 2 == 1);
  std::array<std::uint8_t, 3>     rgb{};
  for (const int index : { -32768, 0, 1, 255, 32767, 65535 })
  {
    palette.Look(index, rgb.data());
  }
  return 0;
}
catch (const std::runtime_error &)
{
  return 0;
}
