#include "despeckleGreyMap.h"

namespace despeckle
{
namespace
{
constexpr int    StepsPerDecibel = 4;
constexpr int    Steps = 160 * StepsPerDecibel;
constexpr double LowestLevel = -90;

double
Interpolate(const std::vector<double> & table, double power)
{
  const double place = std::clamp((10 * std::log10(power + 1e-30) - LowestLevel) * StepsPerDecibel, 0.0, Steps - 1e-6);
  const auto   step = static_cast<std::size_t>(place);
  return table[step] + (place - static_cast<double>(step)) * (table[step + 1] - table[step]);
}

double
ValueOf(double level, const Scanner & scanner)
{
  if (scanner.envelope)
  {
    return 1000 * std::pow(10, level / 20);
  }
  const double grey = std::pow(std::clamp(1 + (level - scanner.white) / scanner.dynamicRange, 0.0, 1.0), scanner.gamma);
  return 255 * (grey + scanner.greyBend * (grey * grey * (3 - 2 * grey) - grey));
}
} // namespace

GreyMap::GreyMap(const Scanner & scanner)
  : m_CompoundsPower(scanner.compoundsPower)
{
  for (int step = 0; step <= Steps; ++step)
  {
    m_Shown.push_back(ValueOf(LowestLevel + static_cast<double>(step) / StepsPerDecibel, scanner));
  }
  // The power of fully developed speckle is exponentially distributed, and a mean of such powers is gamma distributed.
  const double                        shape = scanner.compoundsPower ? scanner.looks : 1;
  double                              total = 0;
  std::vector<std::pair<int, double>> odds;
  for (int offset = -60 * StepsPerDecibel; offset <= 14 * StepsPerDecibel; ++offset)
  {
    const double power = std::pow(10, 0.1 * offset / StepsPerDecibel);
    total += odds.emplace_back(offset, std::pow(power * std::exp(-power), shape)).second;
  }
  for (int step = 0; step <= Steps; ++step)
  {
    double mean = 0;
    for (const auto & [offset, chance] : odds)
    {
      mean += chance * m_Shown[std::clamp(step + offset, 0, Steps)];
    }
    m_Mean.push_back(mean / total);
  }

  constexpr double goldenAngle = 2.399963229728653;
  for (std::size_t k = 0; k < m_Fadings.size(); ++k)
  {
    const auto   number = static_cast<double>(k);
    const double amplitude = std::sqrt(-std::log((number + 0.5) / static_cast<double>(m_Fadings.size())));
    m_Fadings[k] = { amplitude * std::cos(goldenAngle * number), amplitude * std::sin(goldenAngle * number) };
  }
}

double
GreyMap::Shown(double power) const
{
  return Interpolate(m_Shown, power);
}

double
GreyMap::MeanShown(double scattered, double steady) const
{
  const double mean = Interpolate(m_Mean, scattered);
  if (steady < 0.02 * scattered)
  {
    return mean;
  }
  if (m_CompoundsPower)
  {
    // Such a mean fades little, and less as the steady echo takes over.
    return Shown(scattered + steady) + (mean - Shown(scattered)) * scattered / (scattered + steady);
  }
  double lift = 0;
  for (const auto & [real, imaginary] : m_Fadings)
  {
    lift += Shown(scattered * (std::pow(real + std::sqrt(steady / scattered), 2) + imaginary * imaginary)) -
            Shown(scattered * (real * real + imaginary * imaginary));
  }
  return mean + lift / static_cast<double>(m_Fadings.size());
}
} // namespace despeckle
