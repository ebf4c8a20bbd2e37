#include "despeckleDisplay.h"

#include "despecklePlane.h"

#include <limits>
#include <numeric>

namespace despeckle
{
namespace
{
// A multiple of 255, so that every level of 8 bits is the middle of a bin.
constexpr std::size_t LastBin = 65535;

template <typename TVisit>
void
VisitRows(const PixelSpan & grey, const TVisit & visit)
{
  std::vector<float> row(grey.box.Size(0) + MaximumLanes);
  for (const Index first : Rows(grey.box))
  {
    ReadFloats(grey, first, grey.box.Size(0), row.data());
    visit(first[1], row.data(), row.data() + grey.box.Size(0));
  }
}

std::uint8_t
LevelOf(double share)
{
  // A little over a half, so that a tie is rounded the same way in every unit.
  return static_cast<std::uint8_t>(255 * std::clamp(share, 0.0, 1.0) + 0.501);
}

std::pair<std::uint8_t, std::uint8_t>
RangeOfBytes(const PixelSpan & grey)
{
  std::uint8_t lowest = 255;
  std::uint8_t highest = 0;
  std::for_each(grey.first, grey.first + grey.box.Count(), [&](std::uint8_t value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  });
  return { lowest, highest };
}

/** The power that lifts the median echo out of the dark. It is 1 for what could be stored in 8 bits. */
double
LiftFor(std::vector<Coordinate> histogram)
{
  constexpr double darkestMedian = 0.3;
  if (std::count_if(histogram.begin(), histogram.end(), [](Coordinate count) { return count > 0; }) <= 256)
  {
    return 1;
  }
  histogram[0] = 0;
  std::partial_sum(histogram.begin(), histogram.end(), histogram.begin());
  const auto   middle = std::lower_bound(histogram.begin(), histogram.end(), histogram.back() / 2) - histogram.begin();
  const double median = static_cast<double>(middle) / LastBin;
  return median < darkestMedian ? std::log(darkestMedian) / std::log(median) : 1;
}
} // namespace

BitImage
FindPadding(const PixelSpan & grey, const Hints::Range & padding)
{
  const Coordinate   width = grey.box.Size(0);
  std::vector<float> row(width + MaximumLanes);
  return BitImage::FromRows(width, grey.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    ReadFloats(grey, { 0, y, 0 }, width, row.data());
    std::transform(row.begin(), row.begin() + width, flags, [&](float value) { return padding.Holds(value); });
  });
}

DisplayMap::DisplayMap(const std::vector<PixelSpan> & greys, const std::optional<Hints::Range> & padding)
  : m_Padding(padding)
  , m_Lowest(std::numeric_limits<float>::max())
{
  const bool areBytes = greys.at(0).type == SampleType::UInt8;
  float      highest = std::numeric_limits<float>::lowest();
  const auto widen = [&](float value) {
    if (Counts(value))
    {
      m_Lowest = std::min(m_Lowest, value);
      highest = std::max(highest, value);
    }
  };
  for (const PixelSpan & grey : greys)
  {
    if (areBytes && !padding)
    {
      const auto [low, high] = RangeOfBytes(grey);
      widen(low);
      widen(high);
    }
    else
    {
      VisitRows(grey, [&](Coordinate, const float * begin, const float * end) { std::for_each(begin, end, widen); });
    }
  }
  m_BinsPerUnit = highest > m_Lowest ? LastBin / (static_cast<double>(highest) - m_Lowest) : 0;
  if (areBytes)
  {
    for (int value = 0; value < 256; ++value)
    {
      m_Levels.push_back(LevelOf(static_cast<double>(BinOf(static_cast<float>(value))) / LastBin));
    }
    m_KeepsBytes = m_Lowest == 0 && highest == 255 && !padding;
    return;
  }

  std::vector<Coordinate> histogram(LastBin + 1);
  for (const PixelSpan & grey : greys)
  {
    VisitRows(grey, [&](Coordinate, const float * begin, const float * end) {
      std::for_each(begin, end, [&](float value) { ++histogram[BinOf(value)]; });
    });
  }
  const double power = LiftFor(std::move(histogram));
  for (std::size_t bin = 0; bin <= LastBin; ++bin)
  {
    m_Levels.push_back(LevelOf(std::pow(static_cast<double>(bin) / LastBin, power)));
  }
}

bool
DisplayMap::IsLike(const DisplayMap & other) const
{
  const auto [coarser, finer] = std::minmax(m_BinsPerUnit, other.m_BinsPerUnit);
  return finer <= 2 * coarser && std::abs(static_cast<double>(m_Lowest) - other.m_Lowest) * finer <= LastBin / 4.0;
}

DisplayMap
DisplayMap::Inverted() const
{
  DisplayMap inverted = *this;
  inverted.m_KeepsBytes = false;
  for (std::uint8_t & level : inverted.m_Levels)
  {
    level = level == 0 ? 0 : 255 - level;
  }
  return inverted;
}

bool
DisplayMap::Counts(float value) const
{
  return std::isfinite(value) && !(m_Padding && m_Padding->Holds(value));
}

std::size_t
DisplayMap::BinOf(float value) const
{
  const double bin = Counts(value) ? (static_cast<double>(value) - m_Lowest) * m_BinsPerUnit + 0.501 : 0;
  return static_cast<std::size_t>(std::clamp<double>(bin, 0, LastBin));
}

PixelSpan
DisplayMap::Apply(const PixelSpan & grey, PixelBuffer & room) const
{
  if (m_KeepsBytes)
  {
    return grey;
  }
  const PixelSpan      result = room.Reset(grey.box);
  const std::uint8_t * levels = m_Levels.data();
  if (grey.type == SampleType::UInt8)
  {
    std::transform(
      grey.first, grey.first + grey.box.Count(), result.first, [=](std::uint8_t value) { return levels[value]; });
    return result;
  }
  VisitRows(grey, [&](Coordinate y, const float * begin, const float * end) {
    std::transform(begin, end, result.At({ 0, y, 0 }), [&](float value) { return levels[BinOf(value)]; });
  });
  return result;
}
} // namespace despeckle
