// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleWeights_h
#define despeckleWeights_h

#include "DespeckleExport.h"

#include <array>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>

namespace despeckle
{
class Graph;

/** \class Weights
 * \brief A set of trained networks: those of the learned filter, those that find the tissue, and one that knows a lung.
 *
 * It starts as the built-in set. Copies share their networks, which never change, so threads may share them too.
 * docs/weights.md has the file's format.
 *
 * \ingroup Despeckle
 */
class Despeckle_EXPORT Weights
{
public:
  enum class Network : std::uint8_t
  {
    Picture,
    Volume,
    Screen,
    Annotation,
    Lung
  };
  static constexpr std::size_t NetworkCount = 5;

  /** Reads a weights file, opened as binary. A network that it lacks is the built-in one.
   * Throws std::invalid_argument, naming the cause, for a file that is damaged, does not fit or is too large. */
  static Weights
  Load(std::istream & stream);

  /** Sixteen hexadecimal digits, which stand for all the networks of the set. */
  std::string
  GetHash() const;

  /** For this library's own use. */
  const Graph &
  operator[](Network network) const;

private:
  struct Loaded;
  /** Null for a built-in one. */
  std::array<std::shared_ptr<const Loaded>, NetworkCount> m_Loaded{};
};
} // namespace despeckle

#endif
