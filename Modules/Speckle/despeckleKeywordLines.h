#ifndef despeckleKeywordLines_h
#define despeckleKeywordLines_h

#include <locale>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace despeckle
{
/** The lines of a model, each a keyword and its values. Blank lines and those after # are passed over. */
class KeywordLines
{
public:
  explicit KeywordLines(std::istream & stream)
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
    {
      Fail(std::string("expected \"") + keyword + (m_Keyword.empty() ? "\", but the file ends" : "\""));
    }
    if (!(ReadValue(values) && ...) || !AtLineEnd())
    {
      Fail(std::string("\"") + keyword + "\" has the wrong values; decimals take a point");
    }
    Advance();
  }

  /** Returns the version. `what` names the kind of model to the user. */
  int
  ReadSignature(const char * signature, int latest, const std::string & what)
  {
    if (!At(signature))
    {
      Fail("not a " + what + ", which starts with \"" + signature + '"');
    }
    int version = 0;
    Read(signature, version);
    if (version < 1 || version > latest)
    {
      throw std::invalid_argument("the model has format version " + std::to_string(version) +
                                  ", and this release reads up to version " + std::to_string(latest));
    }
    return version;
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
    {
      if (!ReadValue(values.emplace_back()))
      {
        return false;
      }
    }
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
      {
        line += letter;
      }
      if (letter == '\r' && m_Stream.peek() == '\n')
      {
        m_Stream.ignore();
      }
      if (line.size() == longestLine || m_Number > mostLines)
      {
        Fail("too long for a model");
      }
      if (line.rfind("\xFF\xFE", 0) == 0 || line.rfind("\xFE\xFF", 0) == 0)
      {
        Fail("the text is UTF-16; save it as UTF-8");
      }
      if (line.rfind("\xEF\xBB\xBF", 0) == 0)
      {
        line.erase(0, 3);
      }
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
} // namespace despeckle

#endif
