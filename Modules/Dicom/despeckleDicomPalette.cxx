#include "despeckleDicomPalette.h"

#include "despeckleDicomTags.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>

namespace despeckle::dicom
{
namespace
{
using Words = std::vector<std::uint16_t>;

[[noreturn]] void
Fail(const char * cause)
{
  throw std::runtime_error(std::string("its palette is damaged: ") + cause);
}

class SegmentReader
{
public:
  SegmentReader(const Words & words, std::size_t entries)
    : m_Words(words)
    , m_Entries(entries)
  {}

  Words
  ReadAll()
  {
    // A last lone word pads the data.
    for (std::size_t place = 0; place + 1 < m_Words.size() && m_Values.size() < m_Entries;)
    {
      place = ReadSegment(place, true);
    }
    m_Values.resize(std::min(m_Values.size(), m_Entries));
    return m_Values;
  }

private:
  std::size_t
  At(std::size_t place) const
  {
    if (place >= m_Words.size())
    {
      Fail("a segment runs past the end");
    }
    return m_Words[place];
  }

  /** Returns where the next segment starts. */
  std::size_t
  ReadSegment(std::size_t place, bool mayBeIndirect)
  {
    enum
    {
      Discrete,
      Linear,
      Indirect
    };
    // Empty segments fill no entries, so only a count bounds the work of copying them.
    if (++m_SegmentCount > 4 * m_Entries + m_Words.size())
    {
      Fail("it has too many segments");
    }
    const std::size_t length = At(place + 1);
    if (At(place) == Discrete)
    {
      for (std::size_t k = 0; k < length; ++k)
      {
        m_Values.push_back(static_cast<std::uint16_t>(At(place + 2 + k)));
      }
      return place + 2 + length;
    }
    if (At(place) == Linear && !m_Values.empty())
    {
      const double from = m_Values.back();
      const double rise = static_cast<double>(At(place + 2)) - from;
      for (std::size_t k = 1; k <= length; ++k)
      {
        m_Values.push_back(
          static_cast<std::uint16_t>(std::lround(from + rise * static_cast<double>(k) / static_cast<double>(length))));
      }
      return place + 3;
    }
    if (At(place) != Indirect || !mayBeIndirect)
    {
      Fail("a segment is of a kind that cannot stand there");
    }
    std::size_t copied = (At(place + 2) | At(place + 3) << 16U) / sizeof(std::uint16_t);
    for (std::size_t k = 0; k < length && m_Values.size() < m_Entries; ++k)
    {
      copied = ReadSegment(copied, false);
    }
    return place + 4;
  }

  const Words & m_Words;
  std::size_t   m_Entries;
  std::size_t   m_SegmentCount{};
  Words         m_Values;
};

Words
WordsOf(DcmItem & dataset, const DcmTagKey & tag)
{
  const Uint16 * words = nullptr;
  unsigned long  count = 0;
  if (dataset.findAndGetUint16Array(tag, words, &count).good() && words != nullptr)
  {
    return { words, words + count };
  }
  const Uint8 * bytes = nullptr;
  Words         joined;
  if (dataset.findAndGetUint8Array(tag, bytes, &count).good() && bytes != nullptr)
  {
    for (unsigned long k = 0; k + 1 < count; k += 2)
    {
      joined.push_back(static_cast<std::uint16_t>(bytes[k] | bytes[k + 1] << 8U));
    }
  }
  return joined;
}

Words
SplitBytes(const Words & words)
{
  Words bytes;
  for (const std::uint16_t word : words)
  {
    bytes.insert(bytes.end(), { static_cast<std::uint16_t>(word & 0xFFU), static_cast<std::uint16_t>(word >> 8U) });
  }
  return bytes;
}
} // namespace

Words
ExpandSegments(const Words & words, std::size_t entries)
{
  return SegmentReader(words, entries).ReadAll();
}

Palette::Palette(DcmItem & dataset, bool signedIndices)
{
  std::array<Words, 3> channels;
  std::uint16_t        largest = 0;
  for (Uint16 channel = 0; channel < 3; ++channel)
  {
    // Green and blue follow red in each run of tags.
    const auto tagFor = [=](const DcmTagKey & red) { return DcmTagKey(red.getGroup(), red.getElement() + channel); };
    const auto descriptor = [&](unsigned long position) {
      const std::optional<double> value =
        NumberOf(&dataset, tagFor(DCM_RedPaletteColorLookupTableDescriptor), position);
      if (!value || std::abs(*value) > 0xFFFF)
      {
        Fail("a descriptor is missing or out of range");
      }
      return static_cast<std::uint16_t>(static_cast<int>(*value));
    };
    const std::size_t entries = descriptor(0) == 0 ? 65536 : descriptor(0);
    m_Tables[channel].firstIndex = signedIndices ? static_cast<std::int16_t>(descriptor(1)) : descriptor(1);
    Words & values = channels[channel] = WordsOf(dataset, tagFor(DCM_RedPaletteColorLookupTableData));
    if (values.empty())
    {
      const Words segments = WordsOf(dataset, tagFor(DCM_SegmentedRedPaletteColorLookupTableData));
      values = ExpandSegments(descriptor(2) == 8 ? SplitBytes(segments) : segments, entries);
    }
    else if (values.size() == (entries + 1) / 2 && values.size() < entries)
    {
      values = SplitBytes(values);
    }
    if (values.size() < entries)
    {
      Fail("a table is missing, or shorter than its descriptor says");
    }
    values.resize(entries);
    largest = std::max(largest, *std::max_element(values.begin(), values.end()));
  }
  // Scanners put 8-bit levels in either byte of a word, whatever the descriptor says.
  for (std::size_t channel = 0; channel < 3; ++channel)
  {
    for (const std::uint16_t value : channels[channel])
    {
      m_Tables[channel].levels.push_back(static_cast<std::uint8_t>(largest > 255 ? value >> 8U : value));
    }
  }
}

PaletteSearch::PaletteSearch(const Palette & palette, const FrameFormat & indices)
{
  for (int index = indices.LowestValue(); index <= indices.HighestValue(); ++index)
  {
    Entry & entry = m_Entries.emplace_back(Entry{ 0, {}, index });
    palette.Look(index, entry.rgb.data());
    entry.sum = entry.rgb[0] + entry.rgb[1] + entry.rgb[2];
  }
  std::stable_sort(m_Entries.begin(), m_Entries.end(), [](const Entry & a, const Entry & b) {
    return std::tie(a.sum, a.rgb) < std::tie(b.sum, b.rgb);
  });
  m_Entries.erase(
    std::unique(m_Entries.begin(), m_Entries.end(), [](const Entry & a, const Entry & b) { return a.rgb == b.rgb; }),
    m_Entries.end());
}

int
PaletteSearch::SquaredDistance(const std::uint8_t * a, const std::uint8_t * b)
{
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
}

int
PaletteSearch::IndexOf(const std::uint8_t * rgb) const
{
  const int  sum = rgb[0] + rgb[1] + rgb[2];
  int        nearest = 3 * 256 * 256;
  int        index = 0;
  const auto search = [&](auto entry, const auto & end) {
    // Colours whose sums differ by d lie at least d / sqrt(3) apart.
    for (; entry != end && (entry->sum - sum) * (entry->sum - sum) < 3 * nearest; ++entry)
    {
      if (const int distance = SquaredDistance(entry->rgb.data(), rgb); distance < nearest)
      {
        nearest = distance;
        index = entry->index;
      }
    }
  };
  const auto middle =
    std::partition_point(m_Entries.begin(), m_Entries.end(), [=](const Entry & entry) { return entry.sum < sum; });
  search(middle, m_Entries.end());
  search(std::make_reverse_iterator(middle), m_Entries.rend());
  return index;
}
} // namespace despeckle::dicom
