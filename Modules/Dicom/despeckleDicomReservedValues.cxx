#include "despeckleDicomReservedValues.h"

#include "despeckleDicomTags.h"

namespace despeckle::dicom
{
namespace
{
std::uint32_t
CodeOf(DcmItem & item, const DcmTagKey & tag)
{
  return static_cast<std::uint32_t>(std::clamp<double>(NumberOf(&item, tag).value_or(0), 0, UINT32_MAX));
}
} // namespace

ReservedValues::ReservedValues(DcmItem & dataset, const Header & header, const SampleLayout & layout)
  : m_Picture(Box::OfSize(layout.format.width, layout.format.height))
  , m_Shift(layout.format.channels == 3 ? 0 : layout.Shift())
  , m_LargestValue(layout.format.channels == 3 ? 0xFFFFFFU : (1U << layout.format.bitsStored) - 1)
{
  const std::vector<DcmItem *> items = ItemsOf(&dataset, DCM_SequenceOfUltrasoundRegions);
  for (std::size_t k = 0; k < items.size(); ++k)
  {
    if (NumberOf(items[k], DCM_PixelComponentOrganization))
    {
      m_Rules.push_back(RuleOf(*items[k], header.regions[k]));
    }
  }
  constexpr Uint16 lastOverlayGroup = 0x601E;
  for (Uint16 group = DCM_OverlayData.getGroup(); group <= lastOverlayGroup; group += 2)
  {
    const auto          tag = [=](const DcmTagKey & first) { return DcmTagKey(group, first.getElement()); };
    const std::uint32_t bit = CodeOf(dataset, tag(DCM_OverlayBitPosition));
    if (dataset.tagExists(tag(DCM_OverlayBitPosition)) && !dataset.tagExistsWithValue(tag(DCM_OverlayData)) &&
        bit < layout.format.bitsAllocated && layout.format.channels == 1 &&
        CodeOf(dataset, tag(DCM_OverlayBitsAllocated)) != 1)
    {
      m_Rules.push_back({ m_Picture, 1U << bit });
    }
  }
}

ReservedValues::Rule
ReservedValues::RuleOf(DcmItem & item, const Region & region) const
{
  enum
  {
    InBits,
    InRange
  };
  constexpr std::uint32_t tissue = 1;
  Rule                    rule{ region.box };
  const std::uint32_t     organization = CodeOf(item, DCM_PixelComponentOrganization);
  if (CodeOf(item, DCM_PixelComponentDataType) == tissue)
  {
    return rule;
  }
  if (organization == InBits)
  {
    rule.bits = (CodeOf(item, DCM_PixelComponentMask) & m_LargestValue) << m_Shift;
  }
  else if (organization == InRange)
  {
    rule.runs = { { CodeOf(item, DCM_PixelComponentRangeStart), CodeOf(item, DCM_PixelComponentRangeStop) } };
  }
  else
  {
    const Uint32 * values = nullptr;
    unsigned long  count = 0;
    item.findAndGetUint32Array(DCM_TableOfPixelValues, values, &count);
    for (unsigned long k = 0; k < count; ++k)
    {
      rule.runs.push_back({ values[k], values[k] });
    }
    std::sort(rule.runs.begin(), rule.runs.end());
  }
  return rule;
}

bool
ReservedValues::Rule::Reserves(std::uint32_t value) const
{
  const auto run = std::partition_point(runs.begin(), runs.end(), [=](const auto & each) { return each[1] < value; });
  return run != runs.end() && (*run)[0] <= value;
}

void
ReservedValues::Restore(const Codes & source, Codes & result) const
{
  for (const Rule & rule : m_Rules)
  {
    // Under low bits that are fixed, the others round to the nearest level.
    const bool areLowest = m_Shift == 0 && (rule.bits & (rule.bits + 1)) == 0;
    for (const auto [x, y, z] : Positions(rule.box))
    {
      const std::uint32_t before = source[m_Picture.Offset(x, y, z)];
      std::uint32_t &     after = result[m_Picture.Offset(x, y, z)];
      if (rule.Reserves(before >> m_Shift & m_LargestValue) || rule.Reserves(after >> m_Shift & m_LargestValue))
      {
        after = before;
      }
      // That must not reach the highest bit, which may be a sign.
      if (const std::uint32_t rounded = after + rule.bits / 2 - (before & rule.bits);
          areLowest && ((rounded ^ after) & ~(m_LargestValue / 2)) == 0)
      {
        after = rounded;
      }
      after = (after & ~rule.bits) | (before & rule.bits);
    }
  }
}
} // namespace despeckle::dicom
