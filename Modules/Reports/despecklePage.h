#ifndef despecklePage_h
#define despecklePage_h

#include "despeckleFileJson.h"

// What the self-contained pages share.
namespace despeckle
{
enum class Page : std::uint8_t
{
  Compare,
  Review
};

std::string
ToHtml(Page page, const Json & data);

/** By its first bytes. */
bool
IsPage(const fs::path & path, Page page);

/** Throws std::invalid_argument unless a browser would take it for a page. */
void
RequirePageName(const fs::path & path);

/** `format` is "png" or "jpeg". */
std::string
DataUrl(const std::string & format, const std::string & bytes);

std::string
Replaced(std::string text, const std::string & old, const std::string & with);

/** Shows every result alike: 8 bits as they are, and others between the input's darkest and brightest levels. */
class Display
{
public:
  explicit Display(const PixelSpan & input);

  /** The result has 8 bits, and may lie in `room`. */
  PixelSpan
  Apply(const PixelSpan & picture, PixelBuffer & room) const;

  /** The input's brightness minus the result's, amplified about mid-grey, in 8 bits. It is not cut off at black and
   * white, so a bright echo that was lost shows. There is none if the two are in different units, as RF lines and their
   * picture are. */
  std::optional<PixelBuffer>
  Removed(const PixelSpan & input, const PixelSpan & result) const;

private:
  double m_Black;
  double m_White;
};
} // namespace despeckle

#endif
