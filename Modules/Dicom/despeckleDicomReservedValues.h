#ifndef despeckleDicomReservedValues_h
#define despeckleDicomReservedValues_h

#include "despeckleBox.h"
#include "despeckleDicomSamples.h"

class DcmItem;

namespace despeckle::dicom
{
/** For each pixel, its word as it is stored, or its red, green and blue from the high byte down. */
using Codes = std::vector<std::uint32_t>;

/** What a file keeps in its pixels besides the picture: the calibrated values of PS3.3 C.8.5.5.1.4, such as velocities,
 * and overlays in spare bits. */
class ReservedValues
{
public:
  ReservedValues() = default;
  ReservedValues(DcmItem & dataset, const Header & header, const SampleLayout & layout);

  /** True where the codes mean no more than their colours. */
  bool
  Empty() const
  {
    return m_Rules.empty();
  }

  void
  Restore(const Codes & source, Codes & result) const;

private:
  /** It reserves bits in all codes, or else some codes whole. */
  struct Rule
  {
    Box           box;
    std::uint32_t bits{};
    /** The first and the last of each run, in order. */
    std::vector<std::array<std::uint32_t, 2>> runs{};

    bool
    Reserves(std::uint32_t value) const;
  };

  Rule
  RuleOf(DcmItem & item, const Region & region) const;

  std::vector<Rule> m_Rules;
  Box               m_Picture;
  unsigned          m_Shift{};
  std::uint32_t     m_LargestValue{};
};
} // namespace despeckle::dicom

#endif
