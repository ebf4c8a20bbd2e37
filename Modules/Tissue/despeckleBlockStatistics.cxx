#include "despeckleBlockStatistics.h"

#include "despeckleQuantile.h"

#include <functional>

namespace despeckle
{
namespace
{
/** How far a pixel stands above its two neighbours, plus a quarter of its level: the flank of a speckle's null is
 * sharp too, but it is not bright. */
std::uint8_t
SharpnessOf(std::uint8_t level, std::uint8_t first, std::uint8_t second)
{
  const auto mean = static_cast<std::uint8_t>((first + second + 1) / 2);
  const auto rise = static_cast<std::uint8_t>(std::max(level, mean) - mean);
  const auto bonus = std::min(static_cast<std::uint8_t>(level / 4), rise);
  return static_cast<std::uint8_t>(std::min(rise, std::uint8_t{ 190 }) + bonus);
}

void
RaiseColumns(const std::uint8_t * levels,
             const std::uint8_t * first,
             const std::uint8_t * second,
             const std::uint8_t * watched,
             Coordinate           count,
             std::uint8_t *       sharpest)
{
  for (Coordinate x = 0; x < count; ++x)
  {
    const auto all = static_cast<std::uint8_t>(-watched[x]);
    sharpest[x] = std::max(sharpest[x], static_cast<std::uint8_t>(SharpnessOf(levels[x], first[x], second[x]) & all));
  }
}
} // namespace

BlockStatistics::BlockStatistics(const PixelSpan & picture, const BitImage & watched, const Workers & workers)
  : m_Cells(picture.box.Cells(SurveyCell), SampleType::UInt8, MeasureCount)
{
  std::vector<std::uint8_t> flags(picture.box.Count());
  watched.ToBytes(flags.data());
  workers.ForEachShare(m_Cells.Bounds(),
                       [&](const Box & share, std::size_t) { MeasureCells(picture, flags.data(), share); });
}

void
BlockStatistics::MeasureCells(const PixelSpan & picture, const std::uint8_t * watched, const Box & share)
{
  const Coordinate          width = picture.box.Size(0);
  const Coordinate          stride = m_Cells.Bounds().Size(0) * SurveyCell[0];
  std::vector<std::uint8_t> columns(MeasureCount * stride);
  std::vector<std::uint8_t> halves(columns.size() / 2);
  for (const Index cells : Rows(share))
  {
    std::fill(columns.begin(), columns.end(), 0);
    std::uint8_t * highest = &columns[Highest * stride];
    std::uint8_t * darkest = &columns[Darkest * stride];
    for (const auto [left, y, z] : Rows(BoxAt(cells).Pixels(SurveyCell).Intersection(picture.box)))
    {
      const std::uint8_t * row = RowOf(picture, y);
      const std::uint8_t * own = watched + y * width;
      RaiseColumns(
        row + 1, row, row + std::min<Coordinate>(2, width), own + 1, width - 2, &columns[Across * stride + 1]);
      RaiseColumns(row, RowOf(picture, y - 1), RowOf(picture, y + 1), own, width, &columns[Down * stride]);
      for (Coordinate x = 0; x < width; ++x)
      {
        highest[x] = std::max(highest[x], row[x]);
        darkest[x] = std::max(darkest[x], static_cast<std::uint8_t>(~row[x]));
      }
    }
    // Three halvings leave one value for each cell.
    const auto halve = [](const std::uint8_t * pairs, std::size_t count, std::uint8_t * maxima) {
      for (std::size_t k = 0; k < count; ++k)
      {
        maxima[k] = std::max(pairs[2 * k], pairs[2 * k + 1]);
      }
    };
    halve(columns.data(), columns.size() / 2, halves.data());
    halve(halves.data(), columns.size() / 4, columns.data());
    halve(columns.data(), columns.size() / 8, halves.data());
    std::uint8_t * measures = m_Cells.Span().At(cells);
    for (Coordinate x = 0, count = stride / SurveyCell[0]; x < count; ++x)
    {
      for (Coordinate measure = 0; measure < MeasureCount; ++measure)
      {
        measures[MeasureCount * x + measure] = halves[measure * count + x];
      }
    }
  }
}

template <typename TTest>
BitImage
BlockStatistics::CellsWhere(const TTest & test) const
{
  const Coordinate width = m_Cells.Bounds().Size(0);
  return BitImage::FromRows(width, m_Cells.Bounds().Size(1), [&](Coordinate y, std::uint8_t * flags) {
    const std::uint8_t * measures = &m_Cells.At(0, y);
    for (Coordinate x = 0; x < width; ++x)
    {
      flags[x] = test(measures + MeasureCount * x) ? 1 : 0;
    }
  });
}

BitImage
BlockStatistics::Blank() const
{
  return CellsWhere([](const std::uint8_t * cell) { return cell[Highest] + cell[Darkest] <= 255 + 2; });
}

BitImage
BlockStatistics::Filled() const
{
  return CellsWhere(
    [](const std::uint8_t * cell) { return cell[Highest] + cell[Darkest] >= 255 + 16 && cell[Darkest] <= 255 - 8; });
}

BitImage
BlockStatistics::SharperThan(const Sharpness & limit) const
{
  return CellsWhere(
    [limit](const std::uint8_t * cell) { return cell[Across] > limit[Across] || cell[Down] > limit[Down]; });
}

BlockStatistics::Sharpness
BlockStatistics::SeldomExceeded(const std::vector<BlockStatistics> & pictures)
{
  constexpr std::uint8_t invisible = 24;
  Sharpness              sharpness{};
  for (const Measure measure : { Across, Down })
  {
    std::vector<std::uint8_t> secondSharpest;
    for (const BlockStatistics & picture : pictures)
    {
      std::vector<std::uint8_t> values;
      for (const auto [x, y, z] : Positions(picture.m_Cells.Bounds()))
      {
        values.push_back(picture.m_Cells.At(x, y, measure));
      }
      const auto second = values.begin() + (values.size() > 1 ? 1 : 0);
      std::nth_element(values.begin(), second, values.end(), std::greater<>());
      secondSharpest.push_back(*second);
    }
    sharpness[measure] = std::clamp(Quantile(secondSharpest, 0.5), invisible, Legible[measure]);
  }
  return sharpness;
}
} // namespace despeckle
