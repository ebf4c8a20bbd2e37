// The saved form of a speckle model, as docs/speckle-model.md describes it.
#include "despeckleSpeckleModel.h"

#include <limits>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace despeckle
{
namespace
{
constexpr const char * Signature = "despeckle-model";
constexpr int          FormatVersion = 1;

/** The lines of a model, each a keyword and its values. Blank lines and those after # are passed over. */
class Lines
{
public:
  explicit Lines(std::istream & stream)
    : m_Stream(stream)
  {
    m_Words.imbue(std::locale::classic());
    Advance();
  }

  bool
  At(const char * keyword) const
  {
    return m_Keyword == keyword;
  }

  template <typename... TValues>
  void
  Read(const char * keyword, TValues &... values)
  {
    if (!At(keyword))
      Fail(std::string("expected \"") + keyword + (m_Keyword.empty() ? "\", but the file ends" : "\""));
    if (!(ReadValue(values) && ...) || !AtLineEnd())
      Fail(std::string("\"") + keyword + "\" has the wrong values; decimals take a point");
    Advance();
  }

  [[noreturn]] void
  Fail(const std::string & cause) const
  {
    throw std::invalid_argument("line " + std::to_string(m_Number) + ": " + cause);
  }

private:
  bool
  AtLineEnd()
  {
    return m_Words.eof() || (m_Words >> std::ws).eof();
  }

  template <typename TValue>
  bool
  ReadValue(TValue & value)
  {
    return static_cast<bool>(m_Words >> value);
  }

  /** Appends the rest of the line. */
  bool
  ReadValue(std::vector<float> & values)
  {
    while (!AtLineEnd())
      if (!ReadValue(values.emplace_back()))
        return false;
    return true;
  }

  void
  Advance()
  {
    constexpr std::size_t longestLine = 4096;
    constexpr int         mostLines = 300000;
    m_Keyword.clear();
    std::string line;
    for (char letter = 0; m_Keyword.empty() && m_Stream; line.clear())
    {
      ++m_Number;
      while (m_Stream.get(letter) && letter != '\n' && letter != '\r' && line.size() < longestLine)
        line += letter;
      if (letter == '\r' && m_Stream.peek() == '\n')
        m_Stream.ignore();
      if (line.size() == longestLine || m_Number > mostLines)
        Fail("too long for a speckle model");
      if (line.rfind("\xFF\xFE", 0) == 0 || line.rfind("\xFE\xFF", 0) == 0)
        Fail("the text is UTF-16; save it as UTF-8");
      if (line.rfind("\xEF\xBB\xBF", 0) == 0)
        line.erase(0, 3);
      m_Words.clear();
      m_Words.str(line.substr(0, line.find('#')));
      m_Words >> m_Keyword;
    }
  }

  std::istream &     m_Stream;
  std::istringstream m_Words;
  std::string        m_Keyword;
  int                m_Number{};
};
} // namespace

void
SpeckleModel::Save(std::ostream & stream) const
{
  const Values &     own = m_Values;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(std::numeric_limits<float>::max_digits10);
  text << Signature << ' ' << FormatVersion << "\ndimensions " << own.dimensions << "\nlevels " << own.levels
       << "\nscale " << (own.linear ? "linear" : "compressed") << "\ntypical-level " << own.typicalLevel
       << "\nhomogeneity " << own.homogeneity << "\ngrain " << own.grain[0] << ' ' << own.grain[1] << ' '
       << own.grain[2] << "\nzones " << own.zones[0] << ' ' << own.zones[1] << ' ' << own.zones[2];
  for (const Values::GreyPoint & point : own.greyCurve)
    text << "\ngrey " << point.level << ' ' << point.relativeDeviation;
  const std::size_t perZone = own.deviations.size() / Box{ {}, own.zones }.Count();
  for (std::size_t k = 0; k < own.deviations.size(); ++k)
    text << (k % perZone == 0 ? "\nzone " : " ") << own.deviations[k];
  stream << text.str() << "\nend\n";
}

SpeckleModel
SpeckleModel::Load(std::istream & stream)
{
  Lines lines(stream);
  if (!lines.At(Signature))
    lines.Fail(std::string("not a speckle model, which starts with \"") + Signature + '"');
  int version = 0;
  lines.Read(Signature, version);
  if (version != FormatVersion)
    throw std::invalid_argument("the model has format version " + std::to_string(version) +
                                ", and this release reads version " + std::to_string(FormatVersion));
  Values      values;
  std::string scale;
  lines.Read("dimensions", values.dimensions);
  lines.Read("levels", values.levels);
  lines.Read("scale", scale);
  if (scale != "linear" && scale != "compressed")
    throw std::invalid_argument("the scale must be linear or compressed");
  values.linear = scale == "linear";
  lines.Read("typical-level", values.typicalLevel);
  lines.Read("homogeneity", values.homogeneity);
  lines.Read("grain", values.grain[0], values.grain[1], values.grain[2]);
  lines.Read("zones", values.zones[0], values.zones[1], values.zones[2]);
  while (lines.At("grey"))
  {
    Values::GreyPoint & point = values.greyCurve.emplace_back();
    lines.Read("grey", point.level, point.relativeDeviation);
  }
  while (lines.At("zone"))
    lines.Read("zone", values.deviations);
  lines.Read("end");
  return SpeckleModel(std::move(values));
}
} // namespace despeckle
