#include "despeckleWeightsFile.h"

#include "despeckleByteCursor.h"

#include <string>

namespace despeckle
{
std::vector<StoredNetwork>
NetworksIn(std::string_view file)
try
{
  // As in PNG, a transfer as text spoils these bytes.
  constexpr std::string_view signature = "\x89"
                                         "DSW\r\n\x1A\n";
  constexpr int              latestVersion = 1;
  if (file.substr(0, signature.size()) != signature.substr(0, file.size()))
  {
    throw std::invalid_argument("is not a weights file");
  }
  ByteCursor cursor(file);
  cursor.Bytes(signature.size());
  if (const int version = cursor.Byte(); version < 1 || version > latestVersion)
  {
    throw std::invalid_argument("has format version " + std::to_string(version) +
                                ", and this release reads up to version " + std::to_string(latestVersion));
  }
  std::vector<StoredNetwork> networks(cursor.Byte());
  for (StoredNetwork & network : networks)
  {
    network.name = cursor.Bytes(cursor.Byte());
    network.graph = cursor.Bytes(cursor.Number<std::uint32_t>());
    network.checksum = cursor.Number<std::uint64_t>();
  }
  if (networks.empty() || !cursor.AtEnd())
  {
    throw std::invalid_argument(networks.empty() ? "holds no network" : "goes on after its last network");
  }
  return networks;
}
catch (const std::invalid_argument & fault)
{
  throw std::invalid_argument(std::string("it ") + fault.what());
}

std::uint64_t
ChecksumOf(std::string_view bytes)
{
  std::uint64_t value = 0xCBF29CE484222325;
  for (const char byte : bytes)
  {
    value = (value ^ static_cast<std::uint8_t>(byte)) * 0x100000001B3;
  }
  return value;
}
} // namespace despeckle
