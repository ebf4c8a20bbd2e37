// The saved form of a speckle model, as docs/speckle-model.md describes it.
#include "despeckleSpeckleModel.h"

#include "despeckleKeywordLines.h"

#include <limits>

namespace despeckle
{
namespace
{
constexpr const char * Signature = "despeckle-model";
constexpr int          FormatVersion = 3;
} // namespace

void
SpeckleModel::Save(std::ostream & stream) const
{
  const Values &     own = m_Values;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(std::numeric_limits<float>::max_digits10);
  // A model of an earlier version keeps its text, by whose fingerprint a rerun knows its results.
  const int version = own.range ? 2 + static_cast<int>(own.rawness.has_value()) : 1;
  text << Signature << ' ' << version << "\ndimensions " << own.dimensions << "\nlevels " << own.levels << "\nscale "
       << (own.linear ? "linear" : "compressed") << "\ntypical-level " << own.typicalLevel << "\nhomogeneity "
       << own.homogeneity << "\ngrain " << own.speckleSize[0] << ' ' << own.speckleSize[1] << ' ' << own.speckleSize[2]
       << "\nzones " << own.zones[0] << ' ' << own.zones[1] << ' ' << own.zones[2];
  if (own.range)
  {
    text << "\nrange " << (*own.range)[0] << ' ' << (*own.range)[1];
  }
  if (version >= 3)
  {
    text << "\nrawness " << GetRawness();
  }
  for (const Values::GreyPoint & point : own.greyCurve)
  {
    text << "\ngrey " << point.level << ' ' << point.relativeDeviation;
  }
  const std::size_t perZone = own.deviations.size() / std::max<Coordinate>(Box{ {}, own.zones }.Count(), 1);
  for (std::size_t k = 0; k < own.deviations.size(); ++k)
  {
    text << (k % perZone == 0 ? "\nzone " : " ") << own.deviations[k];
  }
  stream << text.str() << "\nend\n";
}

std::string
SavedText(const SpeckleModel & model)
{
  std::ostringstream text;
  model.Save(text);
  return text.str();
}

SpeckleModel
SpeckleModel::Load(std::istream & stream)
{
  KeywordLines lines(stream);
  const int    version = lines.ReadSignature(Signature, FormatVersion, "speckle model");
  Values       values;
  std::string  scale;
  lines.Read("dimensions", values.dimensions);
  lines.Read("levels", values.levels);
  lines.Read("scale", scale);
  if (scale != "linear" && scale != "compressed")
  {
    throw std::invalid_argument("the scale must be linear or compressed");
  }
  values.linear = scale == "linear";
  lines.Read("typical-level", values.typicalLevel);
  lines.Read("homogeneity", values.homogeneity);
  lines.Read("grain", values.speckleSize[0], values.speckleSize[1], values.speckleSize[2]);
  lines.Read("zones", values.zones[0], values.zones[1], values.zones[2]);
  if (version >= 2)
  {
    auto & [lowest, highest] = values.range.emplace();
    lines.Read("range", lowest, highest);
  }
  if (version >= 3)
  {
    lines.Read("rawness", values.rawness.emplace());
  }
  while (lines.At("grey"))
  {
    Values::GreyPoint & point = values.greyCurve.emplace_back();
    lines.Read("grey", point.level, point.relativeDeviation);
  }
  while (lines.At("zone"))
  {
    lines.Read("zone", values.deviations);
  }
  lines.Read("end");
  return SpeckleModel(std::move(values));
}
} // namespace despeckle
