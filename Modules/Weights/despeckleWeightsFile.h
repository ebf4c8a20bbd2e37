#ifndef despeckleWeightsFile_h
#define despeckleWeightsFile_h

#include <cstdint>
#include <string_view>
#include <vector>

namespace despeckle
{
/** One network of a weights file. It points into the file's bytes. */
struct StoredNetwork
{
  std::string_view name;
  std::string_view graph;
  /** As the file claims it. */
  std::uint64_t checksum;
};

/** Throws std::invalid_argument for bytes that are no weights file. */
std::vector<StoredNetwork>
NetworksIn(std::string_view file);

/** FNV-1a in 64 bits. */
std::uint64_t
ChecksumOf(std::string_view bytes);

/** The files beside this header, which CMake/DespeckleEmbed.cmake compiles in. */
std::vector<std::string_view>
BuiltInWeightsFiles();
} // namespace despeckle

#endif
